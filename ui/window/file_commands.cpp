#include "ui/window/file_commands.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/scan.h"
#include "core/io/stereo_odometry.h"
#include "core/methods/registry.h"
#include "core/study/export.h"
#include "core/study/parameter_file.h"
#include "ui/style/text.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

constexpr int kMostRecent = 8;

FileCommands::FileCommands(Inspector& inspector, QWidget* window)
    : inspector_(inspector), session_(inspector.session()), window_(window) {
    connect(&session_, &Session::opened, this, &FileCommands::remember_opened);
}

void FileCommands::open_path(const QString& path) {
    if (path.isEmpty()) return;
    const fs::path file = to_path(path);
    const std::string extension = lower_case(file.extension().string());
    const bool is_file = QFileInfo(path).isFile();
    try {
        if (is_project_file(file)) {
            const Project project = load_project(file);
            if (may_discard()) session_.open(project, file);
        } else if (is_file && extension == ".toml") {
            apply_parameters(file);
        } else if (is_file && extension == ".g2o" && session_.study()) {
            session_.set_parameter(kAuditFile, tidy_path(file).string());
        } else if (is_file && extension == ".npy") {
            const auto reader = std::ranges::find_if(all_methods(), [](const MethodInfo& method) {
                return method.read_results != nullptr;
            });
            emit failed(qformat("{}: choose the method “{}”, and open this file under Parameters.",
                                file.string(), reader->title));
        } else if (is_file && !is_scan_file(file) && file.filename() != kStereoPoseFile &&
                   file.filename() != kStereoPointFile && session_.study()) {
            DriveSource drive = session_.project().drive;
            drive.poses = file;
            open_drives(drive, session_.project().map);
        } else {
            open_drives({is_file ? file.parent_path() : file}, std::nullopt);
        }
    } catch (const std::exception& error) {
        emit failed(qt(error.what()));
    }
}

/// The settings carry over to the new drive, but what belongs to its scans does not.
void FileCommands::open_drives(const DriveSource& drive, const std::optional<DriveSource>& map) {
    Configuration configuration = session_.configuration();
    if (drive.path != session_.project().drive.path || map != session_.project().map) {
        configuration.labels.clear();
        configuration.overrides.unset(kAuditFile);
        for (const MethodInfo& method : all_methods()) {
            for (const ParameterSpec* parameter : method.parameters) {
                if (method.read_results != nullptr && parameter->is_file())
                    configuration.overrides.unset(*parameter);
            }
        }
    }
    const bool loses_work =
        !session_.project_file().empty() || configuration.labels != session_.configuration().labels;
    if (loses_work && !may_discard()) return;
    session_.open({drive, map, configuration, std::nullopt, session_.project().contenders});
}

void FileCommands::open_sample_against_map(std::string_view drive, std::string_view map) {
    open_drives({drive}, DriveSource{map});
}

QString FileCommands::ask_for(const QString& title, const QString& file_filter) {
    QSettings settings;
    const QString start = settings.value("open_folder", QDir::homePath()).toString();
    QString path = file_filter.isEmpty()
                       ? QFileDialog::getExistingDirectory(window_, title, start)
                       : QFileDialog::getOpenFileName(window_, title, start, file_filter);
    if (!path.isEmpty()) settings.setValue("open_folder", QFileInfo(path).path());
    return path;
}

void FileCommands::choose_drive() {
    open_path(ask_for("Open a drive's folder"));
}

void FileCommands::choose_project() {
    open_path(ask_for("Open a project", "Loopscope projects (*.loopscope)"));
}

void FileCommands::choose_trajectory() {
    open_path(ask_for("Choose the reference trajectory",
                      "KITTI or TUM poses (*.txt *.csv *.tum *.kitti);;All files (*)"));
}

void FileCommands::choose_parameters() {
    open_path(ask_for("Load parameters", "Parameter files (*.toml)"));
}

void FileCommands::choose_loops() {
    open_path(ask_for("Audit a SLAM system's loops", "Pose graphs (*.g2o)"));
}

void FileCommands::choose_map() {
    const QString folder = ask_for("Choose the map drive's folder");
    if (!folder.isEmpty()) open_drives(session_.project().drive, DriveSource{to_path(folder)});
}

void FileCommands::remove_map() {
    open_drives(session_.project().drive, std::nullopt);
}

void FileCommands::apply_parameters(const fs::path& file) {
    Configuration configuration = session_.configuration();
    configuration.overrides = {};
    apply_parameter_file(file, configuration);
    session_.edit(configuration, "loading of parameters");
}

QString FileCommands::suggested_name(const QString& ending) const {
    return qt(session_.study()->drive().name) + ending;
}

void FileCommands::save_parameters() {
    save_with_dialog(
        window_, qt(session_.configuration().method) + ".toml",
        [&](const fs::path& file) { save_parameter_file(session_.configuration(), file); });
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
        window_, "Unsaved settings", "Save your changed settings and labels in a project?",
        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save_project());
}

QStringList FileCommands::recent() {
    return QSettings().value("recent").toStringList();
}

void FileCommands::remember_opened() {
    const fs::path& path =
        session_.project_file().empty() ? session_.project().drive.path : session_.project_file();
    if (!names_sample(path)) {
        QStringList paths = recent();
        paths.prepend(QFile::decodeName(path.c_str()));
        paths.removeDuplicates();
        QSettings().setValue("recent", paths.mid(0, kMostRecent));
    }
    emit recent_changed();
}

}  // namespace loopscope::ui
