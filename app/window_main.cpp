#include <CLI/CLI.hpp>
#include <QApplication>
#include <QSettings>

#include "app/options.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/widgets/asking_for_code.h"
#include "ui/widgets/saving.h"
#include "ui/window/figure_orders.h"
#include "ui/window/main_window.h"

namespace loopscope {
namespace {

constexpr int kSettleCheckMs = 100;

struct WindowOptions {
    std::string selection;
    std::string workspace;
    std::string lesson;
    std::string screenshot;
    std::string theme;
    std::vector<int> size;
    int threads = 0;
    ui::FigureOrders figures;
};

void declare_figure_options(CLI::App& app, ui::FigureOrders& figures) {
    auto* figure =
        app.add_option(
               "--figure", figures.files,
               "Wait for the results, write these views or panels as SVG, PDF or PNG, and exit")
            ->allow_extra_args(false)
            ->type_name("VIEW[,VIEW]=FILE");
    ui::FigurePage& page = figures.page;
    app.add_option_function<std::vector<double>>(
           "--figure-size",
           [&page](const std::vector<double>& mm) {
               page.size_mm = {mm[0], mm[1]};
           },
           "In mm; 88x66 for one view by default")
        ->delimiter('x')
        ->expected(2)
        ->allow_extra_args(false)
        ->check(CLI::Range(20.0, 1000.0).description(""))
        ->type_name("WIDTHxHEIGHT")
        ->needs(figure);
    app.add_option("--figure-text", page.text_pt, "The size of its text in pt; 8 by default")
        ->check(CLI::Range(4, 48))
        ->needs(figure);
    app.add_option("--figure-dpi", page.dpi, "Its resolution; 300 by default")
        ->check(CLI::Range(72, 1200))
        ->needs(figure);
    app.add_option("--figure-columns", page.columns, "The columns of a grid")
        ->check(CLI::Range(1, 20))
        ->needs(figure);
    app.add_option("--figure-name", figures.names,
                   "Rename a title or a series; no new name leaves it out")
        ->allow_extra_args(false)
        ->type_name("OLD=NEW")
        ->needs(figure);
}

void declare_options(CLI::App& app, Options& options, WindowOptions& window) {
    auto* sequence = app.add_option("SEQUENCE", options.sequence,
                                    "A drive's folder, a bag, a .loopscope project, or `sample`");
    add_drive_options(app, options);
    add_protocol_options(app, options);
    add_method_options(app, options);
    app.add_option("--select", window.selection, "Show this pair first")
        ->type_name("QUERY[:MATCH]");
    for (const char* name : {"--poses", "--odometry", "--format", "--topic", "--pose-topic",
                             "--odometry-topic", "--extrinsic", "--map", "--select"})
        app.get_option(name)->needs(sequence);
    app.add_option("--workspace", window.workspace, "The workspace to start in")
        ->check(CLI::IsMember({"inspect", "compare", "map", "tune", "learn", "pair"},
                              CLI::ignore_case));
    app.add_option("--lesson", window.lesson,
                   "Start in this lesson: a file, or a built-in one by number")
        ->type_name("FILE.md|LESSON[:STEP]");
    app.add_option("--screenshot", window.screenshot,
                   "Wait for the results, save the window and exit")
        ->type_name("FILE.png");
    declare_figure_options(app, window.figures);
    app.add_option("--threads", window.threads, "Threads to use; all cores by default")
        ->check(CLI::Range(1, 1024));
    app.add_option("--theme", window.theme, "For this start only")
        ->check(CLI::IsMember({"dark", "light"}));
    app.add_option("--size", window.size, "The window's size, with the standard layout")
        ->delimiter('x')
        ->expected(2)
        ->allow_extra_args(false)
        ->check(CLI::Range(400, 8000).description(""))
        ->type_name("WIDTHxHEIGHT");
}

/// Qt aborts where it finds no display, so that is checked first.
void choose_display() {
    if (qEnvironmentVariableIsSet("QT_QPA_PLATFORM")) return;
    if (!qEnvironmentVariableIsEmpty("DISPLAY")) {
        qputenv("QT_QPA_PLATFORM", "xcb");  // Debian's VTK finds OpenGL only through X
    } else if (qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY")) {
        throw InputError(
            "there is no display to open a window on (DISPLAY is not set). Use loopscope-cli, or "
            "run under xvfb-run.");
    }
}

/// The portable bundle brings its own fonts, since the host may have none, or a font configuration
/// that is too new for the bundled fontconfig.
void use_bundled_fonts() {
    std::error_code ignored;
    const auto share =
        std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path() /
        "share";
    const auto configuration = share / "fonts/loopscope.conf";
    if (!std::filesystem::exists(configuration, ignored)) return;
    qputenv("FONTCONFIG_FILE", configuration.c_str());
    const QByteArray folders = qgetenv("XDG_DATA_DIRS");
    qputenv("XDG_DATA_DIRS",
            (folders.isEmpty() ? "/usr/local/share:/usr/share" : folders) + ":" + share.c_str());
}

/// Qt's last words when the display cannot be reached are followed by an abort; exit cleanly
/// instead.
void exit_on_fatal_start(QtMsgType type, const QMessageLogContext& /*context*/,
                         const QString& message) {
    if (type == QtFatalMsg) {
        fmt::print(
            stderr,
            "loopscope: the display cannot be opened. Check DISPLAY, or use loopscope-cli.\n");
        std::_Exit(1);
    }
    if (type != QtInfoMsg) fmt::print(stderr, "{}\n", message.toStdString());
}

/// With a policy, the user is not asked about the lesson's code.
void start_lesson(ui::Tutor& tutor, const std::string& lesson,
                  std::optional<NamedCode::Policy> policy) {
    const std::vector<std::string_view> parts = split(lesson, ':');
    const auto number = parse_number(parts[0]);
    if (!number && policy) {
        const NamedCode named(*policy);
        lab::parse_lesson(read_text(lesson), lesson);
    }
    if (!number) return tutor.open(lesson);
    const auto is_among = [](double value, std::size_t count) {
        return value >= 1 && value <= static_cast<double>(count);
    };
    const double step = parts.size() > 1 ? parse_number(parts[1]).value_or(0) : 1;
    if (!is_among(*number, tutor.lessons().size()) ||
        !is_among(step, tutor.lessons()[static_cast<int>(*number) - 1].steps.size()))
        throw UsageError(fmt::format("There is no lesson or step {}. The lessons are 1 to {}.",
                                     excerpt(lesson), tutor.lessons().size()));
    tutor.go_to(static_cast<int>(*number) - 1, static_cast<int>(step) - 1);
}

void wait_for_results(ui::MainWindow& window) {
    QString failure;
    QEventLoop waiting;
    QObject::connect(&window.session(), &ui::Session::failed, &waiting,
                     [&](const QString& message) { failure = message; });
    QTimer check;
    QObject::connect(&check, &QTimer::timeout, &waiting, [&] {
        if (window.is_settled()) waiting.quit();
    });
    check.start(kSettleCheckMs);
    waiting.exec();
    if (!failure.isEmpty()) throw InputError(failure.toStdString());
    const auto& selection = window.inspector().selection();
    if (selection && !window.inspector().pair())
        throw UsageError(window.inspector().notice().toStdString());
    QApplication::processEvents();  // the last result may have asked for a new layout
}

/// If the user refuses, the window stays open and says so.
std::optional<Project> with_consent(const Options& options, ui::MainWindow& window) {
    try {
        const ui::AskingForCode asking(&window);
        return options.to_project();
    } catch (const MethodError& error) {
        emit window.files().failed(ui::qt(error.what()));
        if (is_project_file(options.sequence)) emit window.files().code_failed(options.sequence);
        return std::nullopt;
    }
}

int run_window(const Options& options, const WindowOptions& window_options, char** argv) {
    window_options.figures.check();
    const auto selection = window_options.selection.empty()
                               ? std::nullopt
                               : std::optional(parse_selection(window_options.selection));
    QApplication::setOrganizationName("loopscope");
    QApplication::setApplicationName("loopscope");
    ui::MethodCommands::recall_interpreter();
    const bool is_scripted =
        !window_options.screenshot.empty() || !window_options.figures.files.empty();
    const auto policy =
        options.trusts ? NamedCode::Policy::trusted : NamedCode::Policy::needs_consent;
    std::optional<Project> project;
    try {
        const NamedCode named(policy);
        project = options.to_project();
    } catch (const ConsentNeeded&) {
        if (is_scripted) throw;  // Otherwise the window asks.
    }

    if (window_options.threads > 0) limit_threads(window_options.threads);
    choose_display();
    use_bundled_fonts();
    int argc = 1;
    qInstallMessageHandler(exit_on_fatal_start);
    const QApplication application(argc, argv);
    qInstallMessageHandler(nullptr);
    QApplication::setApplicationVersion(LOOPSCOPE_VERSION);
    ui::apply_theme(window_options.theme.empty() ? QSettings().value("dark_theme", true).toBool()
                                                 : window_options.theme == "dark");

    ui::MainWindow window;
    if (!window_options.size.empty()) {
        window.resize(window_options.size[0], window_options.size[1]);
    } else if (window_options.figures.files.empty()) {
        window.restore_layout();  // A script's figures must not depend on which panels are hidden.
    }
    window.show();
    if (!window_options.lesson.empty())
        start_lesson(window.tutor(), window_options.lesson,
                     is_scripted || options.trusts ? std::optional(policy) : std::nullopt);
    window.show_workspace(window_options.lesson.empty() ? ui::qt(window_options.workspace)
                                                        : "learn");
    if (!project) project = with_consent(options, window);
    if (project && options.sequence.empty()) {
        window.session().edit(project->user_config, "command line's settings");
        window.session().undo_stack().clear();
    } else if (project) {
        if (selection) project->selection = selection;
        window.session().open(*project, is_project_file(options.sequence) ? options.sequence : "");
    }
    if (!is_scripted) return QApplication::exec();
    wait_for_results(window);
    if (!window_options.screenshot.empty()) ui::save_png(window, window_options.screenshot);
    window_options.figures.write(window.workspace());
    return 0;
}

}  // namespace
}  // namespace loopscope

int main(int argc, char** argv) {
    CLI::App app("A workbench for LiDAR place recognition.", "loopscope");
    loopscope::Options options{.may_save_project = true};
    loopscope::WindowOptions window_options;
    loopscope::declare_options(app, options, window_options);
    return loopscope::parse_and_run(
        app, argc, argv, [&] { return loopscope::run_window(options, window_options, argv); });
}
