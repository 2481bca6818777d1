#include "ui/opening/source_form.h"

#include <QCheckBox>
#include <QFileDialog>
#include <QSettings>

#include "core/base/text.h"
#include "core/io/layouts/layout.h"
#include "core/io/poses/extrinsic.h"
#include "core/io/reading.h"
#include "core/io/scans/scan_format.h"
#include "ui/style/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/number_box.h"

namespace loopscope::ui {
namespace {

QComboBox* make_combo() {
    auto* combo = new QComboBox;
    combo->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    return combo;
}

/// Each two of a bag's cloud topics, and then all of them, as --topic takes them.
std::vector<std::string> joinable(const std::vector<std::string>& topics) {
    std::vector<std::string> lists;
    for (std::size_t first = 0; first < topics.size(); ++first) {
        for (std::size_t second = first + 1; second < topics.size(); ++second)
            lists.push_back(topics[first] + "," + topics[second]);
    }
    if (topics.size() > 2) lists.push_back(join(topics, ","));
    return lists;
}

}  // namespace

QString ask_for_path(QWidget* parent, const QString& title, const QString& file_filter) {
    QSettings settings;
    const QString start = settings.value("open_folder", QDir::homePath()).toString();
    QString path = file_filter.isEmpty()
                       ? QFileDialog::getExistingDirectory(parent, title, start)
                       : QFileDialog::getOpenFileName(parent, title, start, file_filter);
    if (!path.isEmpty()) settings.setValue("open_folder", QFileInfo(path).path());
    return path;
}

SourceForm::SourceForm() : form_(new QFormLayout(this)) {
    setObjectName("scrollContent");
    form_->setVerticalSpacing(3);
    form_->addRow(make_label("Scans", "heading"));
    add_format_row();
    add_topic_row("Topic or sensor", &DriveSource::topic, &Recording::topic, false);
    for (const ParameterSpec* parameter : reading_parameters()) {
        if (parameter->name.starts_with("input.")) add_parameter_row(*parameter);
    }
    form_->addRow(make_label("Poses", "heading"));
    add_topic_row("Pose topic", &DriveSource::pose_topic, &Recording::pose_topic, true);
    add_topic_row("Odometry topic", &DriveSource::odometry_topic, &Recording::odometry_topic, true);
    add_file_row("Pose file", &DriveSource::poses, &Recording::reference);
    add_file_row("Odometry file", &DriveSource::odometry, &Recording::odometry);
    add_extrinsic_row();
    for (const ParameterSpec* parameter : reading_parameters()) {
        if (parameter->name.starts_with("poses.")) add_parameter_row(*parameter);
    }
    refresh();
    show_recording(nullptr);
}

void SourceForm::set_source(const DriveSource& source) {
    source_ = source;
    refresh();
}

void SourceForm::refresh() {
    for (const auto& show : show_source_) show();
}

void SourceForm::show_recording(const Recording* recording) {
    for (const auto& show : show_found_) show(recording);
    refresh();
}

void SourceForm::change(const DriveSource& source) {
    if (source == source_) return;
    set_source(source);
    emit edited();
}

void SourceForm::add_row(const QString& label, QWidget* control, const QString& tooltip) {
    if (control->objectName().isEmpty()) control->setObjectName(label);
    control->setToolTip(plain_tooltip(tooltip));
    form_->addRow(label, control);
}

void SourceForm::add_format_row() {
    QComboBox* combo = make_combo();
    combo->addItem("Detect", "");
    for (const std::string& name : format_names()) {
        const Layout* layout = find_layout(name);
        combo->addItem(qt(name), qt(name));
        combo->setItemData(combo->count() - 1,
                           qt(layout != nullptr ? layout->description
                                                : "Scans: " + find_scan_format(name)->description),
                           Qt::ToolTipRole);
    }
    combo->insertSeparator(1 + static_cast<int>(kLayouts.size()));
    connect(combo, &QComboBox::activated, this, [this, combo] {
        DriveSource source = source_;
        source.format = combo->currentData().toString().toStdString();
        change(source);
    });
    show_source_.emplace_back(
        [this, combo] { combo->setCurrentIndex(combo->findData(qt(source_.format))); });
    add_row("Format", combo, "The folder's layout, or the format of its scans");
}

void SourceForm::add_topic_row(const QString& label, std::string DriveSource::*wanted,
                               TopicChoice Recording::*found, bool may_be_none) {
    QComboBox* combo = make_combo();
    connect(combo, &QComboBox::activated, this, [=, this] {
        DriveSource source = source_;
        source.*wanted = combo->currentData().toString().toStdString();
        change(source);
    });
    show_source_.emplace_back([=, this] {
        const QString name = qt(source_.*wanted);
        if (combo->findData(name) < 0) combo->addItem(name.isEmpty() ? "Detect" : name, name);
        combo->setCurrentIndex(combo->findData(name));
        form_->setRowVisible(combo, combo->count() > 1);
    });
    show_found_.emplace_back([=, this](const Recording* recording) {
        const TopicChoice choice = recording != nullptr ? recording->*found : TopicChoice();
        combo->clear();
        combo->addItem(!(source_.*wanted).empty()
                           ? "Detect"
                           : qformat("Detect: {}", choice.taken.empty() ? kNoTopic : choice.taken),
                       "");
        for (const std::string& name : choice.offered) combo->addItem(qt(name), qt(name));
        if (found == &Recording::topic && recording != nullptr && recording->is_bag()) {
            for (const std::string& topics : joinable(choice.offered))
                combo->addItem(qt("Join " + topics).replace(",", " + "), qt(topics));
        }
        if (may_be_none && !choice.offered.empty()) combo->addItem(qt(kNoTopic), qt(kNoTopic));
    });
    add_row(label, combo, "What to read, of all that the recording holds");
}

QLineEdit* SourceForm::add_path_row(const QString& label, const QString& tooltip,
                                    const std::function<void(const QString&)>& take) {
    auto* row = new QWidget;
    auto* line = new QLineEdit;
    line->setObjectName(label);
    QToolButton* browse = make_icon_button("open", "Choose a file");
    auto* layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    layout->setSpacing(2);
    layout->addWidget(line, 1);
    layout->addWidget(browse);
    connect(line, &QLineEdit::editingFinished, this, [line, take] {
        if (line->isModified()) take(line->text().trimmed());
    });
    connect(browse, &QToolButton::clicked, this, [=, this] {
        if (const QString path = ask_for_path(this, label, "All files (*)"); !path.isEmpty())
            take(path);
    });
    add_row(label, row, tooltip);
    return line;
}

void SourceForm::add_file_row(const QString& label, std::filesystem::path DriveSource::*wanted,
                              std::optional<Trajectory> Recording::*found) {
    QLineEdit* line = add_path_row(label,
                                   "KITTI, TUM, EuRoC, g2o, or a CSV file with named columns. "
                                   "Leave it empty to take what is found.",
                                   [=, this](const QString& path) {
                                       DriveSource source = source_;
                                       source.*wanted = to_path(path);
                                       change(source);
                                   });
    show_source_.emplace_back(
        [=, this] { line->setText(QFile::decodeName((source_.*wanted).c_str())); });
    show_found_.emplace_back([=](const Recording* recording) {
        const bool has_file =
            recording != nullptr && recording->*found && !recording->has_messages();
        line->setPlaceholderText(has_file ? qt((recording->*found)->file.filename().string())
                                          : "none");
    });
}

void SourceForm::add_extrinsic_row() {
    QLineEdit* line = add_path_row(
        "Extrinsic",
        "The sensor in the frame whose poses are given: x y z in metres and roll pitch yaw in "
        "degrees, a matrix, or a file. Leave it empty to take what is found.",
        [this](const QString& text) {
            DriveSource source = source_;
            for (const ParameterSpec* parameter : kExtrinsicParameters)
                source.reading.unset(*parameter);
            try {
                if (!text.isEmpty()) give_extrinsic(source.reading, parse_extrinsic(to_path(text)));
                change(source);
            } catch (const std::exception& error) {
                emit failed(qt(error.what()));
            }
        });
    line->setPlaceholderText("x y z roll pitch yaw");
    show_source_.emplace_back([this, line] {
        std::vector<std::string> values;
        for (const ParameterSpec* parameter : kExtrinsicParameters) {
            if (source_.reading[kExtrinsicGiven] && parameter != &kExtrinsicGiven)
                values.push_back(to_text(source_.reading.value(*parameter)));
        }
        line->setText(qt(join(values, " ")));
    });
}

void SourceForm::add_parameter_row(const ParameterSpec& parameter) {
    const auto set = [this, &parameter](const Value& value) {
        DriveSource source = source_;
        source.reading.set(parameter, value);
        // An angle of 0 is a choice too, which stops the scans from overruling it.
        if (value == parameter.default_value && parameter.unit != "°")
            source.reading.unset(parameter);
        change(source);
    };
    const auto value = [this, &parameter] { return source_.reading.value(parameter); };
    QWidget* control = nullptr;
    if (!parameter.choices.empty()) {
        QComboBox* combo = make_combo();
        for (const std::string& choice : parameter.choices) combo->addItem(qt(choice));
        connect(combo, &QComboBox::textActivated, this,
                [set](const QString& text) { set(text.toStdString()); });
        show_source_.emplace_back([=] { combo->setCurrentText(qt(to_text(value()))); });
        control = combo;
    } else if (std::holds_alternative<bool>(parameter.default_value)) {
        auto* box = new QCheckBox;
        connect(box, &QCheckBox::clicked, this, [set](bool on) { set(on); });
        show_source_.emplace_back([=] { box->setChecked(std::get<bool>(value())); });
        control = box;
    } else {
        auto* box = new NumberBox(parameter);
        connect(box, &NumberBox::valueChanged, this, [set](double number) { set(number); });
        show_source_.emplace_back([=] { box->show_value(std::get<double>(value())); });
        control = box;
    }
    control->setObjectName(qt(parameter.name));
    add_row(qt(parameter.label), control, qformat("{}\n\n{}", parameter.help, parameter.name));
}

}  // namespace loopscope::ui
