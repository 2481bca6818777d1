#include "ui/window/file_commands.h"

#include <QFileInfo>
#include <QMessageBox>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/parameter_file.h"
#include "core/export/matches.h"
#include "core/io/layouts/layout.h"
#include "core/project/cloud_map.h"
#include "ui/opening/locate_dialog.h"
#include "ui/opening/open_dialog.h"
#include "ui/opening/source_form.h"
#include "ui/style/text.h"
#include "ui/widgets/asking_for_code.h"
#include "ui/widgets/saving.h"
#include "ui/window/recent.h"

namespace loopscope::ui {

// A drag changes the settings many times a second, and they are written when it rests.
constexpr int kSetupDelayMs = 500;

constexpr const char* kCloudFilter = "Merged clouds (*.pcd *.ply *.las);;All files (*)";

FileCommands::FileCommands(Inspector& inspector, QWidget* window)
    : inspector_(inspector), session_(inspector.session()), window_(window) {
    connect(&session_, &Session::opened, this, &FileCommands::remember_opened);
    setup_delay_.setSingleShot(true);
    setup_delay_.setInterval(kSetupDelayMs);
    connect(&session_, &Session::config_changed, &setup_delay_, qOverload<>(&QTimer::start));
    connect(&setup_delay_, &QTimer::timeout, this, &FileCommands::keep_setup);
}

FileCommands::~FileCommands() {
    disconnect();
    if (setup_delay_.isActive()) keep_setup();
}

void FileCommands::keep_setup() {
    setup_delay_.stop();
    if (!session_.study() || !session_.project_file().empty() ||
        names_sample(session_.project().drive.path))
        return;
    try {
        remember_setup(session_.project());
    } catch (const std::exception& error) {
        emit inspector_.readout(
            qformat("Open recent will not know how this drive is read. {}", error.what()));
    }
}

void FileCommands::open_recent(const QString& path) {
    keep_setup();
    const std::optional<Project> setup = recall_setup(to_path(path), session_.user_config());
    if (!setup) return open_path(path);
    open_drives(setup->drive, {}, setup->user_config);
}

void FileCommands::open_path(const QString& path) {
    if (path.isEmpty()) return;
    const fs::path file = to_path(path);
    const std::string extension = extension_of(file);
    const bool is_file = QFileInfo(path).isFile();
    if (is_file && is_method_file(file.string())) return methods_.use(file);
    try {
        const AskingForCode asking(window_);
        if (is_project_file(file)) {
            const Project project = load_project(file);
            if (may_discard()) session_.open(project, file);
        } else if (is_file && extension == ".toml") {
            apply_parameters(file);
        } else if (is_file && extension == ".g2o" && session_.study()) {
            session_.set_parameter(kAuditFile, tidy_path(file).string());
        } else if (is_file && holds_poses(file) && session_.study()) {
            use_trajectory(file);
        } else if (is_file && extension == ".npy" && !holds_poses(file) &&
                   !parse_number(file.stem().string())) {
            const auto reader = std::ranges::find_if(all_methods(), [](const MethodInfo& method) {
                return method.read_results != nullptr;
            });
            emit failed(qformat("{}: choose the method “{}”, and open this file under Parameters.",
                                file.string(), reader->title));
        } else if (is_file && drive_holding(file) == file && !is_drive_file(file) &&
                   session_.study()) {
            use_trajectory(file);
        } else {
            open_drives({drive_holding(file)}, {});
        }
    } catch (const std::exception& error) {
        emit failed(qt(error.what()));
        if (is_project_file(file) && dynamic_cast<const MethodError*>(&error) != nullptr)
            emit code_failed(file);
    }
}

void FileCommands::open_without_code(const fs::path& project_file) {
    try {
        const NamedCode left_out(NamedCode::Policy::left_out);
        const Project project = load_project(project_file);
        if (may_discard()) session_.open(project);
    } catch (const std::exception& error) {
        emit failed(qt(error.what()));
    }
}

/// The settings carry over to the new drive, but what belongs to its scans does not.
void FileCommands::open_drives(const DriveSource& drive, const std::vector<DriveSource>& maps,
                               std::optional<UserConfig> fixed) {
    keep_setup();
    UserConfig user_config = std::move(fixed).value_or(session_.user_config());
    if (drive.path != session_.project().drive.path || maps != session_.project().maps)
        user_config = carried_to_another_drive(user_config);
    const bool loses_work =
        !session_.project_file().empty() || !user_config.has_edits_of(session_.user_config());
    if (loses_work && !may_discard()) return;
    session_.open({drive, maps, user_config, std::nullopt, session_.project().contenders,
                   session_.project().drives});
}

void FileCommands::open_sample_against_maps(std::string_view drive,
                                            const std::vector<std::string_view>& maps) {
    std::vector<DriveSource> sources;
    for (const std::string_view map : maps) sources.push_back({map});
    open_drives({drive}, sources);
}

void FileCommands::use_trajectory(const fs::path& file) {
    DriveSource drive = session_.project().drive;
    drive.poses = file;
    session_.reread(drive);
}

void FileCommands::choose_drive(const DriveSource& suggested) {
    OpenDialog dialog("Open a drive", suggested, session_.user_config(), window_);
    if (dialog.exec() == QDialog::Accepted) open_drives(dialog.source(), {}, dialog.user_config());
}

void FileCommands::change_reading() {
    OpenDialog dialog("How the drive is read", session_.project().drive, session_.user_config(),
                      window_);
    if (dialog.exec() != QDialog::Accepted) return;
    if (dialog.source().path != session_.project().drive.path) {
        open_drives(dialog.source(), session_.project().maps, dialog.user_config());
        return;
    }
    session_.edit(dialog.user_config(), "fix");
    session_.reread(dialog.source());
}

void FileCommands::choose_project() {
    open_path(ask_for_path(window_, "Open a project", "Loopscope projects (*.loopscope)"));
}

void FileCommands::choose_trajectory() {
    const QString file =
        ask_for_path(window_, "Choose the ground-truth trajectory",
                     "Trajectories (*.txt *.csv *.tum *.kitti *.g2o *.npy *.pcd);;All files (*)");
    if (!file.isEmpty()) use_trajectory(to_path(file));
}

void FileCommands::choose_parameters() {
    open_path(ask_for_path(window_, "Load parameters", "Parameter files (*.toml)"));
}

void FileCommands::choose_loops() {
    open_path(ask_for_path(window_, "Audit a SLAM system's loops", "Pose graphs (*.g2o)"));
}

void FileCommands::choose_session() {
    OpenDialog dialog("Add a session to merge", {}, session_.user_config(), window_);
    if (dialog.exec() != QDialog::Accepted) return;
    session_.edit(dialog.user_config(), "fix");
    add_session(dialog.source());
}

void FileCommands::choose_cloud() {
    const QString file = ask_for_path(window_, "Choose a merged cloud", kCloudFilter);
    if (!file.isEmpty()) add_session({to_path(file)});
}

void FileCommands::add_session(const DriveSource& source) {
    std::vector<DriveSource> maps = session_.project().maps;
    if (anchored(source) == session_.project().drive ||
        std::ranges::count(maps, anchored(source)) > 0)
        return emit failed(qformat("{} is open already.", source.path.string()));
    const bool is_cloud = is_cloud_file(source.path);
    if (is_cloud)
        std::erase_if(maps, [](const DriveSource& map) { return is_cloud_file(map.path); });
    maps.insert(is_cloud ? maps.begin() : maps.end(), source);
    session_.rearrange(session_.project().drive, maps);
    emit sessions_changing();
}

void FileCommands::choose_scan_to_locate() {
    locate(ask_for_path(window_, "Choose the scan to locate",
                        "Scans (*.pcd *.ply *.las *.bin *.npy *.xyz *.png);;All files (*)"));
}

void FileCommands::locate(const QString& scan_file) {
    if (scan_file.isEmpty()) return;
    Project project{{to_path(scan_file)}, session_.project().maps, session_.user_config()};
    if (session_.study()) {
        project.maps.push_back(session_.project().drive);
    } else {
        const QString cloud =
            ask_for_path(window_, "Choose the merged cloud to locate it in", kCloudFilter);
        if (cloud.isEmpty()) return;
        project.maps.push_back({to_path(cloud)});
    }
    (new LocateDialog(project, window_))->show();
}

void FileCommands::apply_parameters(const fs::path& file) {
    UserConfig user_config = session_.user_config();
    user_config.overrides = {};
    apply_parameter_file(file, user_config);
    session_.edit(user_config, "loading of parameters");
}

QString FileCommands::suggested_name(const QString& ending) const {
    return qt(session_.study()->drive().name) + ending;
}

void FileCommands::save_parameters() {
    save_with_dialog(
        window_, qt(session_.user_config().method) + ".toml",
        [&](const fs::path& file) { save_parameter_file(session_.user_config(), file); });
}

void FileCommands::export_matches() {
    if (session_.result() == nullptr) return;
    const std::string csv = matches_csv(*session_.result(), session_.threshold());
    save_with_dialog(window_, suggested_name("-matches.csv"),
                     [&](const fs::path& file) { write_atomically(file, csv); });
}

bool FileCommands::save_project_as() {
    const bool saved =
        save_with_dialog(window_, suggested_name(qt(kProjectExtension)), [&](fs::path file) {
            if (!is_project_file(file))
                file += kProjectExtension;  // it is recognised by this ending
            session_.save(file, inspector_.selection());
        });
    if (saved) remember_opened();
    return saved;
}

bool FileCommands::save_project() {
    if (session_.project_file().empty()) return save_project_as();
    try {
        session_.save(session_.project_file(), inspector_.selection());
        return true;
    } catch (const std::exception& error) {
        emit failed(qt(error.what()));
        return false;
    }
}

bool FileCommands::may_discard() {
    if (!session_.study() || session_.undo_stack().isClean()) return true;
    const auto answer = QMessageBox::question(
        window_, "Unsaved settings", "Save your changed settings, labels and loops in a project?",
        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save_project());
}

void FileCommands::remember_opened() {
    const fs::path& path =
        session_.project_file().empty() ? session_.project().drive.path : session_.project_file();
    if (!names_sample(path)) remember_path(path);
    emit recent_changed();
}

}  // namespace loopscope::ui
