-- Read by `vim.lsp.enable("treegraft")`, from Neovim 0.11.
return require("treegraft").defaults()
