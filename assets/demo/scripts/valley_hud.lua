-- The valley's switches, and a line that says how to fly.

---@class ValleyHud: Behaviour
local ValleyHud = {}

function ValleyHud:start()
  hud.column {
    anchor = "top_right",
    hud.toggle { "Wireframe", setting = "render.wireframe" },
    hud.toggle { "Depth of field", setting = "render.depth_of_field" },
  }
  local help = input.uses_pad() and "Sticks to fly, shoulders for down and up, Select for the switches"
    or "WASD to fly, Q and E for down and up, Space to look with the mouse or the arrow keys"
  hud.text { help, anchor = "bottom", size = 18, shadow = 0.7 }
end

return ValleyHud
