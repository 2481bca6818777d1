#pragma once

#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/io/layouts/recording.h"

namespace loopscope::ui {

/// A control for each guess that the user can overrule.
class SourceForm : public QWidget {
    Q_OBJECT

public:
    SourceForm();

    const DriveSource& source() const { return source_; }
    void set_source(const DriveSource& source);

    /// Offers its topics, and shows what was found where nothing is chosen. Null while none is
    /// known.
    void show_recording(const Recording* recording);

signals:
    void edited();
    void failed(const QString& message);

private:
    void add_format_row();
    void add_topic_row(const QString& label, std::string DriveSource::*wanted,
                       TopicChoice Recording::*found, bool may_be_none);
    void add_file_row(const QString& label, std::filesystem::path DriveSource::*wanted,
                      std::optional<Trajectory> Recording::*found);
    void add_parameter_row(const ParameterSpec& parameter);
    void add_extrinsic_row();
    void add_row(const QString& label, QWidget* control, const QString& tooltip);
    QLineEdit* add_path_row(const QString& label, const QString& tooltip,
                            const std::function<void(const QString&)>& take);
    void change(const DriveSource& source);
    void refresh();

    DriveSource source_;
    QFormLayout* form_;
    std::vector<std::function<void()>> show_source_;
    std::vector<std::function<void(const Recording*)>> show_found_;
};

/// Asks for a file, or for a folder if there is no filter, starting where the user last was.
QString ask_for_path(QWidget* parent, const QString& title, const QString& file_filter = {});

}  // namespace loopscope::ui
