local tests = {}

function tests.space_turns_the_moon_back()
  local moon = world.find("Moon")
  wait(1)
  test.near(moon.position.z, -3, 0.01)
  test.press("space")
  wait(1)
  test.equal(moon.Orbit.speed, -90)
  test.near(moon.position.x, 3, 0.02)
end

return tests
