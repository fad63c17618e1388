-- Works the menus with the keyboard, as a player does.

local menus = {}

---@param button string
function menus.tap(button)
  test.press(button)
  test.release(button)
end

---Moves down to the button of that name, and presses it.
---@param name string
function menus.choose(name)
  wait_until(hud.open_menu)
  for _ = 1, 20 do
    if hud.focused() and hud.focused().name == name then
      menus.tap("enter")
      return wait(0.1)
    end
    menus.tap("down")
  end
  error("the menu has no button called " .. name)
end

return menus
