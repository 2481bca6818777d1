#include "ui/panels/tune/forecast_panel.h"

#include "core/project/deployment.h"
#include "ui/style/text.h"
#include "ui/views/plot/forecast_plot.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

ForecastPanel::ForecastPanel(Inspector& inspector) : Panel("Forecast") {
    auto* content = new QWidget;
    auto* row = new QHBoxLayout(content);
    row->setContentsMargins({});
    row->setSpacing(0);
    for (const Score score : {Score::raw, Score::relative})
        row->addWidget(new ForecastPlot(inspector, score));
    set_content(content);
    auto* note = new ElidedLabel("muted");
    note->set_text("from this drive's wrong matches, with 95 % bands; drag in either plot");
    add_control(note, 1);
    const Session* session = &inspector.session();
    const auto refresh = [this, session] {
        const Result* result = session->result();
        set_stale(session->result_is_stale());
        if (result == nullptr) return set_notice("The forecast is made once the drive has run.");
        const bool has_forecast =
            result->has_figures() && WrongMatches::fit(result->loops, Score::raw);
        set_notice(has_forecast ? "" : qt(describe_risk(*result, session->threshold())));
    };
    connect(session, &Session::result_changed, this, refresh);
    connect(session, &Session::config_changed, this,
            [this, session] { set_stale(session->result_is_stale()); });
    refresh();
}

}  // namespace loopscope::ui
