#include "ui/panels/tune/sweep_panel.h"

#include <QGridLayout>
#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/views/plot/sweep_plot.h"

namespace loopscope::ui {

constexpr int kSuggestedSteps = 5;
constexpr int kStepsOfARange = 7;

SweepPanel::SweepPanel(Tuner& tuner)
    : Panel("Sweep"), tuner_(tuner), start_(new QPushButton), state_(new ElidedLabel("muted")) {
    auto* plot = new SweepPlot(tuner);
    auto* content = new QWidget;
    auto* grid = new QGridLayout(content);
    grid->setContentsMargins(8, 4, 8, 2);
    grid->setVerticalSpacing(3);
    for (int side = 0; side < 2; ++side) {
        const AxisControls& axis = axes_[side];
        axis.parameter->setObjectName(side == 0 ? "sweepAcross" : "sweepUp");
        axis.parameter->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        axis.values->setObjectName(axis.parameter->objectName() + "Values");
        axis.values->setToolTip("Values with commas between them, or LOW:HIGH");
        grid->addWidget(axis.parameter, side, 0);
        grid->addWidget(axis.values, side, 1);
        connect(axis.parameter, &QComboBox::currentIndexChanged, this,
                [this, &axis] { suggest_values(axis); });
    }
    start_->setObjectName("startSweep");
    start_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Preferred);
    grid->addWidget(start_, 0, 2, 2, 1);
    grid->addWidget(plot, 2, 0, 1, 3);
    grid->setRowStretch(2, 1);
    grid->setColumnStretch(0, 1);
    grid->setColumnStretch(1, 1);
    set_content(content);
    QToolButton* times = make_toggle("Time", "Show the time for a keyframe in place of the score");
    add_control(state_, 1);
    add_control(times);

    connect(times, &QToolButton::toggled, plot, &SweepPlot::show_times);
    connect(start_, &QPushButton::clicked, this, &SweepPanel::start_or_stop);
    connect(&tuner.session(), &Session::config_changed, this, &SweepPanel::offer_parameters);
    connect(&tuner.session(), &Session::opened, this, [this] { offered_.clear(); });
    connect(&tuner, &Tuner::activity_changed, this, &SweepPanel::show_activity);
    show_activity();
}

void SweepPanel::offer_parameters() {
    const ParameterList tunable = tunable_parameters(*tuner_.session().config());
    const bool is_new_method = offered_.empty() || tunable.empty() || offered_[0] != tunable[0];
    if (std::exchange(offered_, tunable) == tunable) return;
    for (const AxisControls& axis : axes_) {
        const QSignalBlocker quiet(axis.parameter);
        const QVariant chosen = axis.parameter->currentData();
        axis.parameter->clear();
        if (&axis != axes_.data()) axis.parameter->addItem("No second parameter");
        for (const ParameterSpec* parameter : offered_) {
            axis.parameter->addItem(qt(Quantity{parameter->label, parameter->unit}.title()),
                                    qt(parameter->name));
            axis.parameter->setItemData(
                axis.parameter->count() - 1,
                plain_tooltip(qt(parameter->help + "\n\n" + parameter->name)), Qt::ToolTipRole);
        }
        if (!is_new_method)
            axis.parameter->setCurrentIndex(std::max(axis.parameter->findData(chosen), 0));
        if (is_new_method || axis.parameter->currentData() != chosen) suggest_values(axis);
    }
}

void SweepPanel::suggest_values(const AxisControls& axis) {
    const std::string name = axis.parameter->currentData().toString().toStdString();
    std::vector<std::string> texts;
    if (!name.empty())
        std::ranges::transform(
            parse_dimension(name, *tuner_.session().config()).steps(kSuggestedSteps),
            std::back_inserter(texts), to_text);
    axis.values->setEnabled(!name.empty());
    axis.values->setText(qt(join(texts)));
}

SweepAxis SweepPanel::axis_of(const AxisControls& axis) const {
    const QString name = axis.parameter->currentData().toString();
    if (name.isEmpty()) return {};
    const Dimension dimension = parse_dimension((name + "=" + axis.values->text()).toStdString(),
                                                *tuner_.session().config());
    return {dimension.parameter, dimension.steps(kStepsOfARange)};
}

void SweepPanel::start_or_stop() {
    if (tuner_.is_sweeping()) return tuner_.stop();
    try {
        const SweepAxis columns = axis_of(axes_[0]);
        const SweepAxis rows = axis_of(axes_[1]);
        if (columns.parameter == rows.parameter)
            throw UsageError("A sweep needs one parameter, or two that differ.");
        tuner_.start_sweep(columns, rows);
    } catch (const UsageError& error) {
        emit tuner_.session().failed(qt(error.what()));
    }
}

void SweepPanel::show_activity() {
    const auto& sweep = tuner_.sweep();
    start_->setText(tuner_.is_sweeping() ? "Stop" : "Sweep");
    start_->setEnabled(!tuner_.is_searching());
    state_->set_text(tuner_.is_sweeping() ? qformat("{} of {}", sweep->cells.size(),
                                                    sweep->columns.size() * sweep->rows.size())
                                          : QString());
}

}  // namespace loopscope::ui
