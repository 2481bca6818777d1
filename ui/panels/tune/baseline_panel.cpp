#include "ui/panels/tune/baseline_panel.h"

#include <QToolButton>

#include "core/compare/contenders.h"
#include "core/diagnosis/verdict.h"
#include "ui/style/text.h"
#include "ui/views/trajectory/changes_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

BaselinePanel::BaselinePanel(Tuner& tuner) : Panel("Against the baseline") {
    auto* name = new ElidedLabel("muted");
    name->setContentsMargins(10, 2, 6, 0);
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(name);
    column->addWidget(new ChangesView(tuner), 1);
    set_content(content);

    QToolButton* pin = make_toggle("Pin", "Make the present setting and threshold the baseline");
    QToolButton* back = make_toggle("Go back", "Return to the baseline's setting");
    for (QToolButton* button : {pin, back}) {
        button->setObjectName(button->text());
        button->setCheckable(false);
        add_control(button);
    }
    connect(pin, &QToolButton::clicked, &tuner, &Tuner::pin_baseline);
    connect(back, &QToolButton::clicked, this, [&tuner] {
        UserConfig user_config = tuner.baseline()->result.config.user_config;
        user_config.copy_edits_from(tuner.session().user_config());
        tuner.session().edit(user_config, "return to the baseline");
    });
    const auto refresh = [=, this, &tuner] {
        const auto& baseline = tuner.baseline();
        back->setEnabled(baseline.has_value());
        set_stale(tuner.session().result_is_stale());
        const Result* result = tuner.session().result();
        const bool has_map = tuner.session().study() && tuner.session().study()->has_map();
        const bool is_alike = !baseline || result == nullptr ||
                              describe_protocol(baseline->result.config.values, has_map) ==
                                  describe_protocol(result->config.values, has_map);
        set_notice(
            !baseline
                ? "Once the drive has run, the loops that a change gains and loses appear here."
            : is_alike ? ""
                       : "The baseline is of another protocol. Pin this setting, or go back.");
        if (baseline)
            name->set_text(qformat("Baseline: {} at {}",
                                   label_of(baseline->result.config.user_config),
                                   format_distance(baseline->threshold.value)));
    };
    connect(&tuner, &Tuner::baseline_changed, this, refresh);
    connect(&tuner.session(), &Session::result_changed, this, refresh);
    connect(&tuner.session(), &Session::config_changed, this, refresh);
    refresh();
}

}  // namespace loopscope::ui
