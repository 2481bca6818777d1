#include "ui/panels/parameter_row.h"

#include <QFileDialog>
#include <QHBoxLayout>
#include <QKeyEvent>
#include <QSettings>
#include <cmath>

#include "core/config/goal.h"
#include "ui/style/text.h"
#include "ui/views/ticks.h"

namespace loopscope::ui {
namespace {

constexpr int kSliderSteps = 200;
constexpr int kLabelPx = 130;
constexpr int kBoxPx = 70;
constexpr int kMarkPx = 16;

/// Leaves the wheel to the form's scroll bar, and keeps the arrow keys from the window's shortcuts.
template <typename Control>
class FormControl : public Control {
public:
    FormControl() { this->setFocusPolicy(Qt::TabFocus); }

protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }

    bool event(QEvent* event) override {
        if (event->type() == QEvent::ShortcutOverride) {
            const int key = static_cast<QKeyEvent*>(event)->key();
            if (key == Qt::Key_Left || key == Qt::Key_Right || key == Qt::Key_Space)
                event->accept();
        }
        return Control::event(event);
    }
};

bool has_effect(const ParameterSpec& parameter, const ResolvedConfig& config) {
    if (&parameter == &kFalsePerKm) return Goal(config.values).allows_no_false_loop();
    return config.values.holds(parameter.only_if) &&
           config.method->score_limited_by(parameter).value_or(config.score) == config.score;
}

/// Wide ranges get more of the slider at their low end.
double slider_power(double least, double most) {
    return most > 12 * least && least >= 0 ? 2.5 : 1;
}

}  // namespace

ParameterRow::ParameterRow(const ParameterSpec& parameter, Session& session)
    : parameter_(parameter),
      session_(session),
      label_(new ElidedLabel),
      reset_(make_icon_button("reset", "You set this. Click to go back to the preset's value.")),
      preset_mark_(make_label("•", "muted")) {
    setObjectName(qt(parameter.name));
    label_->setText(qt(parameter.label));
    label_->setFixedWidth(kLabelPx);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 1, 0, 1);
    row->setSpacing(5);
    row->addWidget(label_);

    if (std::holds_alternative<bool>(parameter.default_value)) {
        switch_ = new FormControl<QCheckBox>;
        switch_->setMinimumHeight(20);
        connect(switch_, &QCheckBox::clicked, this,
                [this](bool on) { session_.set_parameter(parameter_, on); });
        row->addWidget(switch_, 1);
    } else if (!parameter.choices.empty()) {
        choices_ = new FormControl<QComboBox>;
        for (const std::string& choice : parameter.choices) choices_->addItem(qt(choice));
        connect(choices_, &QComboBox::activated, this,
                [this](int i) { session_.set_parameter(parameter_, parameter_.choices[i]); });
        row->addWidget(choices_, 1);
    } else if (parameter.is_file()) {
        add_file_button(*row);
    } else {
        add_number_controls(*row);
    }

    reset_->setProperty("role", "small");
    reset_->setIconSize({12, 12});
    connect(reset_, &QToolButton::clicked, this, [this] { session_.reset_parameter(parameter_); });
    preset_mark_->setAlignment(Qt::AlignCenter);
    for (QWidget* mark : std::initializer_list<QWidget*>{reset_, preset_mark_}) {
        mark->setFixedWidth(kMarkPx);
        row->addWidget(mark);
    }
}

void ParameterRow::add_file_button(QBoxLayout& row) {
    file_ = new FormControl<QPushButton>;
    file_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    connect(file_, &QPushButton::clicked, this, [this] {
        // The form may be rebuilt while the dialog is open.
        Session& session = session_;
        const ParameterSpec& parameter = parameter_;
        const QString file = QFileDialog::getOpenFileName(
            window(), qt(parameter.label),
            QSettings().value("open_folder", QDir::homePath()).toString());
        if (!file.isEmpty()) session.set_parameter(parameter, to_path(file).string());
    });
    row.addWidget(file_, 1);
}

void ParameterRow::add_number_controls(QBoxLayout& row) {
    slider_ = new FormControl<QSlider>;
    slider_->setOrientation(Qt::Horizontal);
    slider_->setRange(0, kSliderSteps);
    slider_->setSingleStep(4);
    slider_->setMinimumWidth(36);
    connect(slider_, &QSlider::sliderPressed, this, [this] { gesture_ = session_.new_gesture(); });
    connect(slider_, &QSlider::valueChanged, this, [this](int position) {
        session_.set_parameter(parameter_, value_at(position),
                               slider_->isSliderDown() ? gesture_ : 0);
    });

    box_ = new NumberBox(parameter_);
    box_->setFixedWidth(kBoxPx);
    if (&parameter_ == &kMapLength) box_->setSpecialValueText("own");
    box_->setAccessibleName(qt(parameter_.label));
    connect(box_, &NumberBox::valueChanged, this,
            [this](double value) { session_.set_parameter(parameter_, value); });
    row.addWidget(slider_, 1);
    row.addWidget(box_);
}

/// The threshold in force may come from the accept rule, and its useful range from the result.
bool ParameterRow::is_threshold() const {
    const Result* result = session_.result();
    return result != nullptr &&
           &result->config.method->threshold_on(session_.threshold().score) == &parameter_ &&
           !result->metrics_on(session_.threshold().score).curve.empty();
}

std::pair<double, double> ParameterRow::slider_span() const {
    if (!is_threshold()) return {parameter_.min, parameter_.max};
    const std::vector<OperatingPoint>& curve =
        session_.result()->metrics_on(session_.threshold().score).curve;
    const double least = curve.front().threshold;
    const double most = curve.back().threshold;
    return {least - 0.05 * std::abs(least), most + 0.02 * std::abs(most) + 1e-6};
}

double ParameterRow::value_at(int position) const {
    const auto [least, most] = slider_span();
    const double value =
        std::lerp(least, most, std::pow(1.0 * position / kSliderSteps, slider_power(least, most)));
    const bool whole = std::holds_alternative<int>(parameter_.default_value);
    return std::clamp(
        whole ? std::round(value) : to_significant(value, is_threshold() || value >= 100 ? 3 : 2),
        parameter_.min, parameter_.max);
}

int ParameterRow::position_of(double value) const {
    const auto [least, most] = slider_span();
    const double share = std::clamp((value - least) / (most - least), 0.0, 1.0);
    return qRound(kSliderSteps * std::pow(share, 1 / slider_power(least, most)));
}

void ParameterRow::refresh() {
    const ResolvedConfig& config = *session_.config();
    setVisible(!is_filtered_out_ && has_effect(parameter_, config));
    const Value& value = config.values.value(parameter_);
    if (switch_ != nullptr) switch_->setChecked(std::get<bool>(value));
    if (choices_ != nullptr) choices_->setCurrentText(qt(to_text(value)));
    if (file_ != nullptr) {
        const QString name = QFileInfo(qt(to_text(value))).fileName();
        file_->setText(name.isEmpty() ? "Open…"
                                      : plain_caption(fontMetrics().elidedText(
                                            name, Qt::ElideMiddle, kLabelPx)));
    }
    if (box_ != nullptr) {
        const int* whole = std::get_if<int>(&value);
        const double number = is_threshold()     ? session_.threshold().value
                              : whole != nullptr ? *whole
                                                 : std::get<double>(value);
        box_->show_value(number);
        // A slider that already stands for the value stays put, or small key steps would snap back.
        if (!slider_->isSliderDown() && value_at(slider_->value()) != number) {
            const QSignalBlocker quiet(slider_);
            slider_->setValue(position_of(number));
        }
    }
    show_source(config);
}

void ParameterRow::show_source(const ResolvedConfig& config) {
    const bool by_user = config.user_config.overrides.contains(parameter_);
    const PresetChoice* choice = config.choice_for(parameter_);
    reset_->setVisible(by_user);
    preset_mark_->setVisible(!by_user);
    preset_mark_->setText(choice != nullptr ? "•" : "");

    std::string tooltip = fmt::format("{}\n\n{}: {}; default {}.", parameter_.help, parameter_.name,
                                      parameter_.allowed(), to_text(parameter_.default_value));
    if (parameter_.is_file())
        tooltip = fmt::format("{}\n\n{}: {}", parameter_.help, parameter_.name,
                              to_text(config.values.value(parameter_)));
    if (choice != nullptr) {
        tooltip += fmt::format("\n• Chosen as {}: {}.", to_text(choice->value), choice->reason);
    }
    setToolTip(plain_tooltip(qt(tooltip)));
}

}  // namespace loopscope::ui
