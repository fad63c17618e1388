-- Works the menus as a player does.

local menus = {}

---@param button string
function menus.tap(button)
  test.press(button)
  test.release(button)
end

---Moves down to the button of that name, and presses it.
---@param name string
---@param with_pad boolean?
function menus.choose(name, with_pad)
  wait_until(hud.open_menu)
  for _ = 1, 20 do
    if hud.focused() and hud.focused().name == name then
      menus.tap(with_pad and "pad_south" or "enter")
      return wait(0.1)
    end
    menus.tap(with_pad and "pad_down" or "down")
  end
  error("the menu has no button called " .. name)
end

return menus
