#include <benchmark/benchmark.h>

#include <QApplication>
#include <QDeadlineTimer>
#include <QElapsedTimer>
#include <QEventLoop>
#include <QRandomGenerator>
#include <QTableView>
#include <QTest>
#include <QTimer>
#include <QWheelEvent>
#include <QWidget>
#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "tests/support/scratch.h"
#include "ui/style/theme.h"
#include "ui/views/image/matrix_view.h"
#include "ui/views/learn/lab_map.h"
#include "ui/views/map/map_view.h"
#include "ui/views/trajectory/trajectory_view.h"
#include "ui/window/main_window.h"

namespace loopscope::test {
namespace {

constexpr int kPatienceMs = 3'600'000;

/// A real window at 1920 × 1080. It shows the drive that LOOPSCOPE_BENCHMARK_DRIVE names, or else
/// the sample.
class Screen {
public:
    Screen() {
        if (qApp == nullptr) start_application();
        window = std::make_unique<ui::MainWindow>();
        window->resize(1920, 1080);
        window->show();
        Project project{
            {qEnvironmentVariable("LOOPSCOPE_BENCHMARK_DRIVE", "sample").toStdString()}};
        project.user_config.choose_method(
            qEnvironmentVariable("LOOPSCOPE_BENCHMARK_METHOD", "fresco").toStdString());
        window->session().open(project);
        settle();
    }

    static void wait_until(const std::function<bool()>& condition) {
        QTimer tick;
        tick.start(1);
        for (const QDeadlineTimer patience(kPatienceMs); !condition() && !patience.hasExpired();)
            QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }

    void settle() const {
        wait_until([this] { return window->is_settled(); });
    }

    /// Gives the method's range a value that no cache has met.
    void change_descriptor() {
        ui::Session& session = window->session();
        const ParameterSpec& range = find_parameter(session.user_config().method + ".range_m");
        session.set_parameter(range, std::get<double>(session.config()->values.value(range)) -
                                         QRandomGenerator::global()->bounded(0.5));
    }

    std::unique_ptr<ui::MainWindow> window;

private:
    static void start_application() {
        static int argc = 1;
        static std::string name = "loopscope-benchmarks";
        static std::array<char*, 2> argv = {name.data(), nullptr};
        static const Scratch kHome;
        qputenv("XDG_CONFIG_HOME", kHome.path().c_str());

        qputenv("QT_QPA_PLATFORM", "xcb");
        new QApplication(argc, argv.data());  // lives as long as the process
        ui::apply_theme(true);
    }
};

/// One window serves all benchmarks. Null, with the benchmark skipped, if there is no display.
Screen* fresh_screen(benchmark::State& state) {
    if (qEnvironmentVariableIsEmpty("DISPLAY")) {
        state.SkipWithError("needs a display; run it under xvfb-run");
        return nullptr;
    }
    static auto* screen = new Screen;
    screen->window->show_workspace("inspect");
    screen->window->session().undo_stack().setIndex(0);
    screen->settle();
    return screen;
}

/// `prepare` is not timed. The time runs until what `work` changed is painted.
void time_window(benchmark::State& state, double target_ms,
                 const std::function<void(Screen&, int)>& work,
                 const std::function<void(Screen&)>& prepare = {}) {
    Screen* screen = fresh_screen(state);
    int step = 0;
    for ([[maybe_unused]] auto repeat : state) {
        if (prepare) prepare(*screen);
        QElapsedTimer timer;
        timer.start();
        work(*screen, step++);
        QApplication::processEvents();
        state.SetIterationTime(static_cast<double>(timer.nsecsElapsed()) / 1e9);
    }
    state.counters["target_ms"] = target_ms;
}

/// From a move of the mouse until the three methods' pictures are painted.
void lab_frame(benchmark::State& state) {
    const auto show_lab = [](Screen& screen) {
        screen.window->show_workspace("learn");
        screen.settle();
    };
    time_window(
        state, 1000.0 / 15,
        [](Screen& screen, int step) {
            auto* map = screen.window->findChild<QWidget*>("Scene")->findChild<ui::LabMap*>();
            QTest::mousePress(map, Qt::LeftButton, {},
                              map->position_of(-8 + 0.5 * (step % 32), 1 + step % 2).toPoint());
            QTest::mouseRelease(map, Qt::LeftButton);
            const ui::LabSession& lab = screen.window->tutor().lab();
            Screen::wait_until([&] { return lab.frame()->state == lab.effective_state(); });
        },
        show_lab);
}

void threshold_drag(benchmark::State& state) {
    time_window(state, 16, [](Screen& screen, int step) {
        ui::Session& session = screen.window->session();
        const std::vector<OperatingPoint>& curve = session.result()->metrics.curve;
        session.set_threshold(curve[curve.size() * (10 + step % 30) / 100].threshold, 1);
    });
}

/// Four steps in, then four out.
void turn_wheel(QWidget& view, int step) {
    const QPointF at = view.rect().center();
    QWheelEvent wheel(at, view.mapToGlobal(at), {}, {0, step % 8 < 4 ? 120 : -120}, Qt::NoButton,
                      Qt::NoModifier, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&view, &wheel);
}

void trajectory_zoom(benchmark::State& state) {
    time_window(state, 1000.0 / 30, [](Screen& screen, int step) {
        turn_wheel(*screen.window->findChild<ui::TrajectoryView*>(), step);
    });
}

void matrix_zoom(benchmark::State& state) {
    const auto show_matrix = [](Screen& screen) {
        ui::Session& session = screen.window->session();
        session.set_contenders({session.user_config()});
        screen.window->show_workspace("compare");
        screen.settle();
    };
    time_window(
        state, 1000.0 / 30,
        [](Screen& screen, int step) {
            auto* panel = screen.window->findChild<QWidget*>("Distance matrix");
            turn_wheel(*panel->findChild<ui::MatrixView*>(), step);
        },
        show_matrix);
}

/// From a step of zoom until the map's next picture is painted.
void map_zoom(benchmark::State& state) {
    const auto show_map = [](Screen& screen) {
        if (screen.window->findChild<ui::MapView*>()->isVisible()) return;
        screen.window->show_workspace("map");
        screen.settle();
    };
    time_window(
        state, 1000.0 / 15,
        [&state](Screen& screen, int step) {
            auto* map = screen.window->findChild<ui::MapView*>();
            if (!map->frame().outcome) return state.SkipWithError("the drive has no map");
            QEventLoop until_shown;
            QObject::connect(map, &ui::MapView::picture_shown, &until_shown, &QEventLoop::quit);
            turn_wheel(*map, step);
            until_shown.exec();
        },
        show_map);
}

void table_sort(benchmark::State& state) {
    time_window(state, 100, [](Screen& screen, int step) {
        screen.window->findChild<QTableView*>("loops")->sortByColumn(1 + step % 5,
                                                                     Qt::AscendingOrder);
    });
}

void pair_after_a_change(benchmark::State& state) {
    time_window(state, 100, [](Screen& screen, int /*step*/) {
        const auto before = screen.window->inspector().pair();
        screen.change_descriptor();
        Screen::wait_until([&] { return screen.window->inspector().pair() != before; });
    });
}

/// Until the drive's worker is free for the next job, which here is all cached.
void cancel(benchmark::State& state) {
    const auto start_a_run = [](Screen& screen) {
        screen.change_descriptor();
        Screen::wait_until([&] { return screen.window->session().progress().done > 50; });
    };
    time_window(
        state, 200,
        [](Screen& screen, int /*step*/) {
            ui::Session& session = screen.window->session();
            session.cancel();
            session.undo_stack().undo();
            session.run();
            Screen::wait_until([&] { return !session.is_busy(); });
        },
        start_a_run);
}

/// The longest gap between two ticks of a timer, while a whole drive is computed again and shown.
void longest_stall(benchmark::State& state) {
    Screen* screen = fresh_screen(state);
    double longest_s = 0;
    for ([[maybe_unused]] auto repeat : state) {
        QElapsedTimer gap;
        gap.start();
        screen->change_descriptor();
        Screen::wait_until([&] {
            longest_s = std::max(longest_s, static_cast<double>(gap.restart()) / 1000);
            return screen->window->is_settled();
        });
        state.SetIterationTime(longest_s);
    }
    state.counters["target_ms"] = 100;
}

BENCHMARK(lab_frame)->Name("window/lab_frame")->UseManualTime()->Iterations(64);
BENCHMARK(threshold_drag)->Name("window/threshold_drag")->UseManualTime()->Iterations(60);
BENCHMARK(trajectory_zoom)->Name("window/trajectory_zoom")->UseManualTime()->Iterations(40);
BENCHMARK(matrix_zoom)->Name("window/matrix_zoom")->UseManualTime()->Iterations(40);
BENCHMARK(map_zoom)->Name("window/map_zoom")->UseManualTime()->Iterations(40);
BENCHMARK(table_sort)->Name("window/table_sort")->UseManualTime()->Iterations(10);
BENCHMARK(pair_after_a_change)->Name("window/pair_after_a_change")->UseManualTime()->Iterations(10);
BENCHMARK(cancel)->Name("window/cancel")->UseManualTime()->Iterations(5);
BENCHMARK(longest_stall)->Name("window/longest_stall")->UseManualTime()->Iterations(1);

}  // namespace

}  // namespace loopscope::test
