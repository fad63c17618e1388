local menus = require("tests.menus")

local tests = {}

local DEGREES_A_PIXEL = 0.12

local function aim(point)
  local player = world.find("Player").script
  local wanted = quat.looking(point - player.camera.world_position):angles()
  test.axis("mouse_y", (player.pitch - wanted.x) / DEGREES_A_PIXEL)
  test.axis("mouse_x", (player.yaw - wanted.y) / DEGREES_A_PIXEL)
end

local function shoot(entity)
  aim(entity.world_position + (entity.RigidBody and entity.velocity / 20 or vec3(0)))
  menus.tap("mouse_left")
  wait(0.35)
end

function tests.shooting_every_target_wins()
  menus.choose("Shooting range")
  while not hud.open_menu() do
    for _, target in ipairs(world.tagged("target")) do
      if target:is_alive() and target.script.is_up and target.script.raised == 1 then shoot(target) end
    end
    wait()
  end
  test.equal(hud.open_menu().name, "Won")
  test.equal(tonumber(world.find("Score").Text.text), save.read("records").range)
end

function tests.the_clock_runs_out()
  menus.choose("Shooting range")
  world.find("Rules").script.clock = 1
  wait(2)
  shoot(world.find("First target"))
  wait_until(hud.open_menu)
  test.equal(hud.open_menu().name, "Lost")
end

function tests.a_bullet_breaks_glass_and_marks_the_wall_behind()
  menus.choose("Shooting range")
  local pane = world.find("Upper left pane")
  shoot(pane)
  assert(not pane:is_alive())
  assert(world.find("Bullet hole").position.z < -15)
end

function tests.a_keg_topples_the_crates_beside_it()
  menus.choose("Shooting range")
  local crate = world.find("Top crate")
  wait(1)
  local home = crate.position
  shoot(world.find("Left keg"))
  wait(2)
  assert(crate.position:distance(home) > 1)
end

return tests
