-- Moves to and fro, and spins when it is shot.

---@class Target: Behaviour
local Target = {
  travel = vec3(0, 0.3, 0), -- How far it moves to either side
}

function Target:start()
  self.home, self.spin = self.entity.position, 0
end

function Target:update()
  self.entity.position = self.home + self.travel * math.sin(game.time())
  self.entity.rotation = quat.euler(self.spin, 0, 0)
end

function Target:on_shot()
  sound.play("sounds/ding.wav", { position = self.entity.position })
  world.broadcast("on_point")
  self.spin = 720
  tween(self, { spin = 0 }, 0.8, "out")
end

return Target
