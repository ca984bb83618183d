-- :checkhealth treegraft
local treegraft = require("treegraft")

local M = {}

local health = vim.health or require("health")
local report = {}
for _, name in ipairs({ "start", "ok", "info", "warn", "error" }) do
  report[name] = health[name] or health["report_" .. name]
end

local function check_program(cmd)
  if type(cmd) ~= "table" then
    return report.info("`cmd` is a function of yours, and is not checked")
  end
  if vim.fn.executable(cmd[1]) == 0 then
    return report.error(("`%s` was not found"):format(cmd[1]), {
      "Install it: `pipx install .` in Treegraft's source folder",
      'Or say where it is: `require("treegraft").setup({ cmd = { "/path/to/treegraft", "serve" } })`',
    })
  end
  -- What precedes `serve` is the program, which may be `uv run treegraft`.
  local asking = {}
  for _, argument in ipairs(cmd) do
    if argument == "serve" then
      break
    end
    table.insert(asking, argument)
  end
  table.insert(asking, "--version")
  local output = vim.trim(vim.fn.system(asking))
  if vim.v.shell_error == 0 then
    report.ok(("Treegraft %s at %s"):format(output, vim.fn.exepath(cmd[1])))
  else
    report.error(("`%s` failed: %s"):format(table.concat(asking, " "), output))
  end
end

local function check_file(buffer)
  local file = vim.api.nvim_buf_get_name(buffer)
  local clients = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = buffer })
    or vim.lsp.buf_get_clients(buffer)
  local attached = false
  for _, client in pairs(clients) do
    attached = attached or client.name == "treegraft"
  end
  local project = treegraft.project_of(file)
  if not attached then
    report.warn(file .. ": the server is not attached", { "See " .. vim.lsp.get_log_path() })
  elseif project then
    report.ok(("%s: in the project %s"):format(file, project))
  else
    report.warn(file .. ": no treegraft.toml in its folder or above, so no statistics", {
      "Start a project with `treegraft init`",
    })
  end
end

function M.check()
  report.start("Treegraft")
  local config, enabled = treegraft.config()
  if enabled then
    report.ok("The language server is enabled")
  else
    report.warn("The language server is not enabled", { 'Add `require("treegraft").setup()` to init.lua' })
  end
  check_program(config.cmd)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.tbl_contains(config.filetypes, vim.bo[buffer].filetype) then
      check_file(buffer)
    end
  end
end

return M
