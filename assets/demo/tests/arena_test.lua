local menus = require("tests.menus")

local tests = {}

local function push_stick(direction)
  local way = quat.euler(0, -world.find("Camera").script.yaw, 0) * direction:with_y(0):normalized()
  test.axis("pad_left_x", way.x)
  test.axis("pad_left_y", -way.z)
end

-- Rolls out of a brute's ring, and otherwise goes for the nearest golem.
local function fight(hero)
  local nearest
  for _, enemy in ipairs(world.tagged("enemy")) do
    local golem, offset = enemy.script, enemy.position - hero.position
    if golem and golem.heavy and golem.warning and enemy.Animator.time > 0.6 then
      push_stick(hero.position - golem.spot)
      return menus.tap("pad_south")
    end
    if not nearest or offset:length() < nearest:length() then nearest = offset end
  end
  nearest = nearest or -hero.position
  local corner = nearest:length() > 2.4 and navigation.path(hero.position, hero.position + nearest)[2]
  push_stick(corner and corner - hero.position or vec3(0))
  if #world.tagged("enemy") > 0 and nearest:length() < 2.8 then menus.tap("pad_west") end
end

function tests.fighting_wins()
  menus.choose("Arena")
  local hero = world.find("Hero")
  while not hud.open_menu() do fight(hero) end
  test.equal(hud.open_menu().name, "Won")
  test.equal(save.read("records").arena, world.find("Rules").script.score)
end

function tests.standing_still_loses_and_the_next_game_starts_afresh()
  menus.choose("Arena")
  wait_until(hud.open_menu)
  test.equal(hud.open_menu().name, "Lost")
  menus.choose("Play again")
  test.equal(world.find("Hero").script.health, 100)
end

function tests.a_roll_escapes_a_blow()
  menus.choose("Arena")
  local hero = world.find("Hero")
  menus.tap("space")
  hero:send("hurt", 10, vec3(1, 0, 0))
  wait(0.6)
  test.equal(hero.script.health, 100)
  hero:send("hurt", 10, vec3(1, 0, 0))
  wait()
  test.equal(hero.script.health, 90)
end

return tests
