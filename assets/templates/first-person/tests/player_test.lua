-- Run these with `ashlar-editor test`.
local tests = {}

function tests.shooting_the_target_ahead_scores()
  test.axis("mouse_y", -25)
  test.press("mouse_left")
  wait(0.1)
  test.equal(world.find("Score").Text.text, "Score: 1")
end

function tests.the_counter_is_in_the_way()
  test.press("w")
  wait(3)
  test.near(world.find("Player").position.z, -4.9, 0.2)
end

return tests
