runtime! ftplugin/treegraft.vim
