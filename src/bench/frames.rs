//! The time that the window's thread spends on a frame, up to the triangles for the driver.

use std::time::{Duration, Instant};

use egui::{Context, Event, Key, Modifiers, Pos2, RawInput, Rect, pos2, vec2};

use crate::app::App;

struct Window {
    context: Context,
    app: App,
    time: f64,
}

impl Window {
    /// Draws a frame. Returns its time in ms, and whether it asks for another.
    fn frame(&mut self, events: Vec<Event>) -> (f64, bool) {
        self.time += 1.0 / 60.0;
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let since = Instant::now();
        let mut output = self.context.run_ui(
            RawInput { events, screen_rect, time: Some(self.time), ..RawInput::default() },
            |ui| self.app.window_ui(ui),
        );
        std::hint::black_box(
            self.context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point),
        );
        output.textures_delta.clear();
        (
            since.elapsed().as_secs_f64() * 1e3,
            output.viewport_output.values().any(|viewport| viewport.repaint_delay < Duration::MAX),
        )
    }

    /// Draws frames until six in a row find nothing to do. Returns false if that never happens.
    fn settle(&mut self) -> bool {
        let mut quiet = 0;
        (0..3000).any(|_| {
            quiet = if self.frame(Vec::new()).1 || !self.app.is_idle() { 0 } else { quiet + 1 };
            std::thread::sleep(Duration::from_millis(2));
            quiet > 5
        })
    }

    /// Draws 120 frames at 60 a second, each with its events. Prints the median and 95th percentile.
    fn measure(&mut self, name: &str, events: impl Fn(f32) -> Vec<Event>) {
        let mut times: Vec<_> = (0..120_u8)
            .map(|i| {
                let (time, _) = self.frame(events(f32::from(i)));
                std::thread::sleep(Duration::from_secs_f64((16.7 - time).max(0.0) / 1e3));
                time
            })
            .collect();
        times.sort_by(f64::total_cmp);
        println!("  {name:<28}{:>10.2}{:>10.2}", times[60], times[114]);
    }

    fn drag(&mut self, name: &str, from: Pos2) {
        self.frame(vec![Event::PointerMoved(from)]);
        self.frame(vec![mouse_button(from, true)]);
        self.measure(name, |i| {
            vec![Event::PointerMoved(from + vec2(100.0 * (i / 10.0).sin(), 0.0))]
        });
        self.frame(vec![Event::PointerMoved(from), mouse_button(from, false)]);
        self.settle();
    }

    /// The middle of the control that a screen reader knows by this name.
    fn find(&mut self, name: &str) -> Pos2 {
        self.context.enable_accesskit();
        let mut output = self.context.run_ui(RawInput::default(), |ui| self.app.window_ui(ui));
        self.context.disable_accesskit();
        output.textures_delta.clear();
        let mut nodes =
            output.platform_output.accesskit_update.iter().flat_map(|update| &update.nodes);
        let bounds =
            nodes.find(|(_, node)| node.label() == Some(name)).and_then(|(_, node)| node.bounds());
        let Some(bounds) = bounds else { panic!("the window has no control named {name}") };
        pos2(bounds.x0.midpoint(bounds.x1) as f32, bounds.y0.midpoint(bounds.y1) as f32)
    }
}

fn mouse_button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

fn key_event(key: Key, pressed: bool) -> Event {
    Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE }
}

/// Times frames of the plan, coverage and 3D views, with the part in this STEP text.
pub fn run(name: &str, plate: &str) {
    println!("{:<30}{:>10}{:>10}", format!("Frame, {name}"), "median", "95%");
    super::with_file(plate, |path| {
        let context = Context::default();
        let mut window =
            Window { app: App::new(&context, vec![path.to_owned()]), context, time: 0.0 };
        let middle = pos2(950.0, 350.0);
        for (view, key) in [("plan", Key::Num1), ("coverage", Key::Num2), ("3D", Key::Num3)] {
            window.frame(vec![key_event(key, true), key_event(key, false)]);
            window.settle();
            let slider = window.find("Loading time");
            window.drag(&format!("{view} view, slider"), slider);
            window.drag(&format!("{view} view, drag"), middle);
            window.measure(&format!("{view} view, zoom"), |i| {
                vec![
                    Event::PointerMoved(middle),
                    Event::Zoom(if i < 60.0 { 1.08 } else { 1.0 / 1.08 }),
                ]
            });
        }
        println!(
            "  when idle it {}",
            if window.settle() { "draws no frames" } else { "KEEPS DRAWING" }
        );
    });
}
