#pragma once

#include <QWidget>

#include "ui/session/inspector.h"
#include "ui/window/method_commands.h"

namespace loopscope::ui {

/// What the File menu does: opening, saving, exporting, and the list of recent files.
class FileCommands : public QObject {
    Q_OBJECT

public:
    FileCommands(Inspector& inspector, QWidget* window);
    ~FileCommands() override;

    /// Opens a drive's folder, a scan in it, a bag, a project or `sample`; applies a parameter or
    /// pose file, or a method in Python.
    void open_path(const QString& path);

    /// Opens a drive as it was last read, with any fixes. Anything else opens as by open_path().
    void open_recent(const QString& path);
    void open_sample_against_maps(std::string_view drive,
                                  const std::vector<std::string_view>& maps);

    /// A merged cloud goes before the other maps, in place of any earlier one.
    void add_session(const DriveSource& source);

    /// Looks for a scan in the open sessions. With none open, it asks for a merged cloud.
    void locate(const QString& scan_file);

    // These ask with a dialog.
    void choose_drive(const DriveSource& suggested = {});
    void change_reading();
    void choose_project();
    void choose_trajectory();
    void choose_session();
    void choose_cloud();
    void choose_scan_to_locate();
    void choose_loops();
    void choose_parameters();
    void save_parameters();
    void export_matches();
    bool save_project_as();

    bool save_project();

    MethodCommands& methods() { return methods_; }

    /// Opens a project without its Python methods. It is then untitled, so that the file keeps
    /// them.
    void open_without_code(const std::filesystem::path& project_file);

    /// Offers to save changed settings. False if the user would rather stay.
    bool may_discard();

signals:
    void failed(const QString& message);
    /// Follows failed(), if it was a Python method that kept this project from opening.
    void code_failed(const std::filesystem::path& project_file);
    void recent_changed();
    void sessions_changing();

private:
    void open_drives(const DriveSource& drive, const std::vector<DriveSource>& maps,
                     std::optional<UserConfig> fixed = {});
    void use_trajectory(const std::filesystem::path& file);
    void apply_parameters(const std::filesystem::path& file);
    void remember_opened();
    void keep_setup();

    QString suggested_name(const QString& ending) const;

    Inspector& inspector_;
    Session& session_;
    QWidget* window_;
    MethodCommands methods_{session_, window_};
    QTimer setup_delay_;
};

}  // namespace loopscope::ui
