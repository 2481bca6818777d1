#pragma once

#include <QDialog>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "core/config/user_config.h"
#include "ui/session/drive_preview.h"

namespace loopscope::ui {

class FindingList;
class PreviewRow;
class SourceForm;

/// Says what a folder or a bag holds, previews and checks it, and lets each guess be overruled.
class OpenDialog : public QDialog {
    Q_OBJECT

public:
    OpenDialog(const QString& title, const DriveSource& source, UserConfig user_config,
               QWidget* parent);

    const DriveSource& source() const;

    /// This includes any fixes that change the preset or a parameter.
    const UserConfig& user_config() const { return configuration_; }

    bool is_busy() const { return preview_.is_busy(); }

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    QLayout* make_path_row();
    QWidget* make_report();
    void choose_path(const QString& path);
    void reopen();
    void show_drive();
    void show_findings();

    UserConfig configuration_;
    DrivePreview preview_;
    QLineEdit* path_;
    SourceForm* form_;
    QLabel* notice_;
    QWidget* report_;
    QLabel* detected_;
    QLabel* detected_names_;
    FindingList* findings_;
    QLabel* status_;
    QPushButton* open_;
};

}  // namespace loopscope::ui
