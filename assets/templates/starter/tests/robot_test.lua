-- Run these with `ashlar-editor test`.
local tests = {}

function tests.a_jump_ends_on_the_ground()
  local robot = world.find("Robot")
  test.press("space")
  wait(0.3)
  test.near(robot.position.y, robot.script.jump_height, 0.1)
  wait(0.5)
  test.equal(robot.position.y, 0)
end

function tests.walking_ahead_collects_a_crystal()
  local robot = world.find("Robot")
  test.press("w")
  wait(2)
  test.equal(robot.script.crystals, 1)
end

return tests
