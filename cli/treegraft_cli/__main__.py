from treegraft_cli.main import main

main()
