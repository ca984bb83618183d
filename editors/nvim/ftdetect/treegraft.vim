" Not setfiletype, which would yield to the guess that a file opening with # is a conf file.
autocmd BufRead,BufNewFile *.xfer setlocal filetype=treegraft
autocmd BufRead,BufNewFile *.trees setlocal filetype=treegraft_trees
