-- What `vim.lsp.enable` does, for Neovim 0.7 to 0.10.
local M = {}

--- The client of each project's folder. Files outside any project share the one under "".
local clients = {}

local function attach(buffer)
  if vim.bo[buffer].buftype ~= "" or vim.fn.executable(M.config.cmd[1]) == 0 then
    return
  end
  local root = require("treegraft").project_of(vim.api.nvim_buf_get_name(buffer))
  local id = clients[root or ""]
  if not id or vim.lsp.client_is_stopped(id) then
    id = vim.lsp.start_client(vim.tbl_extend("keep", M.config, { name = "treegraft", root_dir = root }))
    clients[root or ""] = id
  end
  if id then
    vim.lsp.buf_attach_client(buffer, id)
  end
end

function M.enable(config)
  M.config = config
  vim.api.nvim_create_autocmd("FileType", {
    group = vim.api.nvim_create_augroup("treegraft", { clear = true }),
    pattern = config.filetypes,
    callback = function(event)
      attach(tonumber(event.buf))
    end,
  })
  -- A plugin manager may load us after the first file.
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.tbl_contains(config.filetypes, vim.bo[buffer].filetype) then
      attach(buffer)
    end
  end
end

return M
