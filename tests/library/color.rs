//! The backlight's color, on the shared screen, in layers and in alerts.

use lcdterm::internals::*;

use crate::lcd::*;

fn plate() -> Lcd {
    Setup::sized(16, 2).behind(BACKPACKS.iter().find(|board| board.name == "adafruit-plate").unwrap(), 400).start()
}

fn shown(lcd: &Lcd) -> String {
    Color(lcd.chip().backlight_levels.unwrap()).to_string()
}

#[test]
fn the_plate_takes_the_nearest_of_its_seven_colors_and_never_black() {
    let mut lcd = plate();
    for (asked, nearest) in [
        ("red", "red"),
        ("Cyan", "cyan"),
        ("orange", "yellow"),
        ("#100208", "magenta"),
        ("#e03010", "red"),
        ("#000000", "white"),
    ] {
        assert_eq!(shown(lcd.send(own(&format!("backlight;colour={asked}")))), nearest);
    }
    assert_eq!(shown(lcd.send("\x1b[L-")), "#000000");
    assert_refused(&lcd.send_as(0, own("backlight;color=#f00")), "#rrggbb");
}

#[test]
fn a_layer_and_an_alert_have_their_color_while_they_are_in_view() {
    let mut lcd = plate();
    let client = lcd.connect();
    lcd.send(own("backlight;color=blue"));
    lcd.send_as(client, own("layer;priority=-50;color=red"));
    // Until it has text, it only colors what is there.
    assert_eq!(shown(&lcd), "red");
    lcd.send_as(client, "trouble");
    assert_eq!(shown(&lcd), "red");
    assert_eq!(shown(lcd.send("covered")), "blue");
    assert_eq!(shown(lcd.send(own("alert;for=1;color=green;text=x"))), "green");
    assert_eq!(shown(lcd.send(own("alert;for=1;color=cyan;text=x"))), "cyan");
    lcd.pass(2.0);
    assert_eq!(shown(&lcd), "blue");
    assert_eq!(shown(lcd.send("\x1bc")), "red");
    lcd.disconnect(client);
    assert_eq!(shown(&lcd), "blue");
    assert_eq!(shown(lcd.send(own("reset"))), "white");
}
