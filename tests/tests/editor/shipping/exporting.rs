//! The export command.

use std::fs;

use ashlar_engine::asset::Vfs;
use ashlar_tests::binary;

use super::{Home, PROJECT, SCRIPTED, finish, ramp};

const PLAY: &str = "--headless --backend null --frames 3 --dump end.level.toml --stats end.json";

#[test]
fn every_fault_in_what_ships_is_listed_and_none_in_what_does_not() {
    let home = Home::new("=");
    home.write("ashlar.toml", format!("{PROJECT}icon = 'icon.png'\nexclude = ['art']"));
    home.write("a.level.toml", format!("{SCRIPTED}Decal = {{ texture = 'art/a.png' }}"));
    home.write("art/a.png", ramp());
    ["art/draft.glb", "b.glb", "c.png", "d.wav"].into_iter().for_each(|path| home.write(path, "broken"));
    let log = home.pack().expect(1, "nothing was exported").log;
    let faults = [
        "icon: icon.png: no such",
        "art/a.png is hidden or in `exclude`",
        "\na.lua:1: ",
        "\nb.glb: ",
        "\nc.png: ",
        "\nd.wav: ",
    ];
    assert!(faults.iter().all(|fault| log.contains(fault)) && !log.contains("draft"), "{log}");
    assert!(!home.path("out").exists());
}

#[test]
fn paths_in_another_case_and_computed_ones_lead_to_the_same_files_in_the_pack() {
    let home = Home::new(
        "function S:start()
          print(game.read('DATA/Words.TXT'), #game.read('a.level.toml'), table.concat(game.list(''), ' '))
          for _, path in ipairs(game.list('Props')) do world.spawn { Model = { path = path } } end
          world.instantiate('Prefabs/' .. 'A' .. '.level.toml')
          world.spawn { Decal = { texture = 'RAMP' .. 1 .. '.png', normal_map = 'ramp' .. 1 .. '.png' } }
        end",
    );
    home.write("data/words.txt", "hello");
    home.write("props/a.obj", "o a\nv 0 0 -5\nv 1 0 -5\nv 0 1 -5\nf 1 2 3\n");
    home.write("prefabs/a.level.toml", "format = 1\n[[entity]]\nid = 'a'\nModel = { path = 'PROPS/A.OBJ' }");
    home.write("ramp1.png", ramp());
    home.pack().expect(0, "exported");
    let [project, pack] = ["project", "out/trial.pack"].map(|path| {
        let ran = finish(home.command(&binary("ashlar-game"), &format!("{path} {PLAY}"))).expect(0, "hello");
        let stats: serde_json::Value = serde_json::from_slice(&fs::read(home.path("end.json")).unwrap()).unwrap();
        let mut log: Vec<_> = ran.log.lines().map(str::to_owned).collect();
        log.sort();
        (ran.printed, log, stats["triangles"].as_u64().unwrap(), stats["state_hash"].clone())
    });
    assert_eq!(project, pack);
    assert!(pack.1.iter().any(|line| line.contains("the letter case differs")) && pack.2 >= 2, "{pack:?}");
}

#[test]
fn what_levels_and_materials_need_exactly_is_packed_as_it_is() {
    let home = Home::new("");
    home.write("ashlar.toml", format!("{PROJECT}icon = 'icon.png'\nexact = ['*.data.png']"));
    home.write("a.level.toml", format!("{SCRIPTED}Terrain = {{ heightmap = 'hills.png', splat_map = 'Splat.png' }}"));
    home.write("a.material.toml", "format = 1\ncolor_map = 'blocky.png'\nsampler = { filter = 'nearest' }");
    let exact = ["icon.png", "a.data.png", "hills.png", "splat.png", "blocky.png"];
    exact.into_iter().chain(["other.png"]).for_each(|path| home.write(path, ramp()));
    home.pack().expect(0, "exported");
    let pack = Vfs::pack(home.path("out/trial.pack")).unwrap();
    exact.into_iter().for_each(|path| assert!(pack.read(path).unwrap() == ramp(), "{path}"));
    assert!(pack.read("other.png").is_err());
}

#[test]
fn the_notice_names_what_the_player_is_made_of() {
    let home = Home::new("");
    home.pack().expect(0, "exported");
    let notice = fs::read_to_string(home.path("out/trial.licenses.txt")).unwrap();
    let works =
        ["symphonia", "Mozilla Public License", "Lua.org", "Zstandard", "meshoptimizer", "UBUNTU FONT", "rapier3d"];
    works.into_iter().for_each(|work| assert!(notice.contains(work), "{work}"));
    ["shaderc", "block_compression", ".cargo"].into_iter().for_each(|word| assert!(!notice.contains(word), "{word}"));
}

#[test]
#[cfg(unix)]
fn a_disk_that_fills_up_at_any_file_leaves_the_last_export_whole() {
    let home = Home::new("");
    home.pack().expect(0, "exported");
    let contents = || {
        let files = fs::read_dir(home.path("out")).unwrap().map(|entry| entry.unwrap().path());
        std::collections::BTreeMap::from_iter(files.map(|file| (file.clone(), fs::read(file).unwrap())))
    };
    let before = contents();
    home.write("ramp.png", ramp());
    fs::write(home.path("player"), [7; 1500]).unwrap();
    // The limit on a file's size is in blocks of 512 bytes.
    for (blocks, file) in [(1, "out/trial: "), (4, "out/trial.pack: "), (64, "out/trial.licenses.txt: ")] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" export project --out out --player player");
        let mut shell = home.command("sh".as_ref(), "-c");
        shell.arg(script).arg(binary("ashlar-editor"));
        finish(shell).expect(1, file);
        assert!(contents() == before, "{file}");
    }
}

#[test]
fn a_damaged_pack_is_refused_by_name() {
    let home = Home::new("");
    home.pack().expect(0, "exported");
    let mut bytes = fs::read(home.path("out/trial.pack")).unwrap();
    bytes[40] ^= 1;
    fs::write(home.path("out/trial.pack"), bytes).unwrap();
    let player = home.command(&binary("ashlar-game"), &format!("out/trial.pack {PLAY}"));
    finish(player).expect(1, "out/trial.pack: the pack is damaged: a.level.toml fails its checksum");
}
