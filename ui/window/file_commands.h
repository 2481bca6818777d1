#pragma once

#include <QWidget>

#include "ui/session/inspector.h"

namespace loopscope::ui {

/// What the File menu does: opening, saving, exporting, and the list of recent files.
class FileCommands : public QObject {
    Q_OBJECT

public:
    FileCommands(Inspector& inspector, QWidget* window);
    ~FileCommands() override;

    /// Opens a drive's folder, a scan in it, a bag, a project or `sample`; applies a parameter or
    /// pose file.
    void open_path(const QString& path);

    /// Opens a drive as it was last read, with any fixes. Anything else opens as by open_path().
    void open_recent(const QString& path);
    void open_sample_against_map(std::string_view drive, std::string_view map);

    // These ask with a dialog.
    void choose_drive(const DriveSource& suggested = {});
    void change_reading();
    void choose_project();
    void choose_trajectory();
    void choose_map();
    void choose_loops();
    void choose_parameters();
    void save_parameters();
    void export_matches();
    bool save_project_as();

    void remove_map();
    bool save_project();

    /// Offers to save changed settings. False if the user would rather stay.
    bool may_discard();

signals:
    void failed(const QString& message);
    void recent_changed();

private:
    void open_drives(const DriveSource& drive, const std::optional<DriveSource>& map,
                     std::optional<UserConfig> fixed = {});
    void use_trajectory(const std::filesystem::path& file);
    void apply_parameters(const std::filesystem::path& file);
    void remember_opened();
    void keep_setup();

    QString suggested_name(const QString& ending) const;

    Inspector& inspector_;
    Session& session_;
    QWidget* window_;
    QTimer setup_delay_;
};

}  // namespace loopscope::ui
