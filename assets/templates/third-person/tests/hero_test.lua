-- Run these with `ashlar-editor test`.
local tests = {}

function tests.running_ahead_collects_a_crystal()
  test.press("w")
  wait(1.2)
  test.equal(world.find("Score").Text.text, "Score: 1")
end

function tests.the_sword_reaches_further_than_the_hand()
  world.find("Hero").position = vec3(0, 0, 0.3)
  wait(0.5)
  test.equal(world.find("Score").script.points, 0)
  test.press("mouse_left")
  wait(0.3)
  test.equal(world.find("Score").script.points, 1)
end

return tests
