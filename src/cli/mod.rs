//! The command line: one file for each subcommand.

mod alert;
mod arguments;
mod backlight;
mod bar;
mod big;
mod check;
mod dashboard;
mod dismiss;
mod doctor;
mod glyph;
mod glyph_text;
mod input;
mod keys;
mod lcdproc;
mod list;
mod logging;
mod marquee;
mod menu;
mod number;
mod options;
mod press;
mod prompt;
mod setup;
mod show;
mod stdin;
mod suggestions;
mod upgrade;
mod widget;
mod write;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::daemon;
use crate::diagnostics::{Failure, harmless};
use crate::linux::{DisplayName, advice};
use crate::protocol::{self, Action, Encoder};
use options::{SettingFlags, Socket};

/// Drives an HD44780 character LCD, and lets programs write to it like a small terminal
#[derive(Parser)]
#[command(
    name = "lcdterm",
    version,
    after_help = "To get started, run: sudo lcdterm setup\nWithout a display, try: lcdterm serve --simulate"
)]
struct Cli {
    /// The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]
    #[arg(long, global = true, value_name = "DISPLAY")]
    display: Option<DisplayName>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find and test the display, write the configuration and start the service
    Setup(setup::Args),
    /// Run the daemon
    Serve(SettingFlags),
    /// Show text from the arguments (one for each row) or from standard input
    Write(write::Args),
    /// Clear the text, so that the dashboard shows again
    Clear(Socket),
    /// Clear the text, and undo any mode that a program has left on, such as a blinking cursor
    Reset(Socket),
    /// Turn the backlight on or off, dim it, or set its color
    Backlight(backlight::Args),
    /// Print what is on the display, and the daemon's health
    Show(show::Args),
    /// List the displays, with their size, wiring and health
    List(list::Args),
    /// Show a message over everything else for a few seconds
    Alert(alert::Args),
    /// End alerts, and text from `write --for`, before their time is up
    Dismiss(dismiss::Args),
    /// Scroll text through one row until something overwrites it
    Marquee(marquee::Args),
    /// Draw a progress bar
    Bar(bar::Args),
    /// Show large digits
    Big(big::Args),
    /// Define a custom character
    Glyph(glyph::Args),
    /// Print each button's name as it is pressed
    Keys(keys::Args),
    /// Act as a button, for example to work a menu with a remote control
    Press(press::Args),
    /// Let the user pick an item with the buttons or the knob, and print it
    Menu(menu::Args),
    /// Let the user change a number with the buttons or the knob, and print it
    Number(number::Args),
    /// Let the user enter text with the buttons or the knob, and print it
    Input(input::Args),
    /// Show the host name, IP address and system status while there is no other text
    Dashboard(dashboard::Args),
    /// Let LCDproc clients use the display, in place of LCDd
    Lcdproc(lcdproc::Args),
    /// Check the configuration without touching the hardware
    Check(SettingFlags),
    /// Test the wiring, and show a test card
    Doctor(SettingFlags),
    /// Show "Safe to unplug". The service's shutdown hook runs this command
    #[command(hide = true)]
    PowerOff(SettingFlags),
    /// Update the configurations that an earlier version has left. The package runs this command
    #[command(hide = true)]
    Upgrade,
}

/// Runs the `lcdterm` command with this process's arguments.
pub fn run() -> ExitCode {
    let cli = match parse_arguments() {
        Ok(cli) => cli,
        Err(failure) => return fail(&failure),
    };
    let chosen = cli.display.clone().map_or_else(DisplayName::from_environment, Ok);
    let display = chosen.clone().unwrap_or_default();
    let is_named = cli.display.is_some() || display.name().is_some();
    advice::set_display(&display);
    logging::start();
    match chosen.map_err(Failure::Usage).and_then(|_| execute(cli.command, &display, is_named)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Quiet) => ExitCode::FAILURE,
        Err(failure) => fail(&failure),
    }
}

/// Exits if clap prints the help, the version or one of its own errors.
fn parse_arguments() -> Result<Cli, Failure> {
    let arguments = arguments::normalize(std::env::args_os().collect());
    arguments::check_time_units(&arguments, command)?;
    Cli::try_parse_from(&arguments).map_err(|error| {
        let subcommand = arguments.get(1).and_then(|name| name.to_str()).unwrap_or_default();
        Failure::Usage(suggestions::explain(&error, subcommand).unwrap_or_else(|| exit_with(&error)))
    })
}

fn exit_with(error: &clap::Error) -> ! {
    if !error.use_stderr() {
        error.exit();
    }
    let _ = write!(io::stderr(), "{}", harmless(&error.to_string()));
    std::process::exit(error.exit_code())
}

fn fail(failure: &Failure) -> ExitCode {
    let _ = writeln!(io::stderr(), "lcdterm: {}", harmless(&advice::adapt(&failure.to_string())));
    failure.exit_status().into()
}

/// The definition of the command line. The manual pages and the shell completions are also made from it.
pub fn command() -> clap::Command {
    <Cli as clap::CommandFactory>::command()
}

fn execute(command: Command, display: &DisplayName, is_named: bool) -> Result<(), Failure> {
    match command {
        Command::Setup(args) => args.run(display, is_named),
        Command::Serve(flags) => daemon::serve(&flags.for_display(display).source()),
        Command::Write(args) => args.run(),
        Command::Clear(socket) => socket.run(&Encoder::of(Action::Clear)),
        Command::Reset(socket) => socket.run(&Encoder::of(protocol::Command::ResetAll)),
        Command::Backlight(args) => args.run(),
        Command::Show(args) => args.run(display),
        Command::List(args) => args.run(),
        Command::Alert(args) => args.run(),
        Command::Dismiss(args) => args.run(),
        Command::Marquee(args) => args.run(),
        Command::Bar(args) => args.run(),
        Command::Big(args) => args.run(),
        Command::Glyph(args) => args.run(),
        Command::Keys(args) => args.run(),
        Command::Press(args) => args.run(),
        Command::Menu(args) => args.run(),
        Command::Number(args) => args.run(),
        Command::Input(args) => args.run(),
        Command::Dashboard(args) => args.run(display),
        Command::PowerOff(flags) => daemon::power_off(options::check_and_warn(&flags.for_display(display).raw()?)?),
        Command::Upgrade => upgrade::run(),
        Command::Lcdproc(args) => args.run(),
        Command::Check(flags) => check::run(&flags.for_display(display)),
        Command::Doctor(flags) => doctor::run(&flags.for_display(display)),
    }
}

/// Unlike `println!`, this does not panic if a reader such as `head` has closed the pipe.
fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    match io::stdout().write_all(&[text.as_ref(), b"\n"].concat()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
