-- Makes a point light waver like a flame.

---@class Flicker: Behaviour
local Flicker = {
  depth = field.number(0.25, 0, 1), -- The share of the light that comes and goes
}

function Flicker:start()
  self.intensity = self.entity.PointLight.intensity
end

function Flicker:update()
  local time = game.time()
  local wave = (math.sin(time * 7.3) + math.sin(time * 11.9) + math.sin(time * 23.7)) / 3
  self.entity.PointLight.intensity = self.intensity * (1 + self.depth * wave)
end

return Flicker
