#include "ui/panels/scores_panel.h"

#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/views/plot/histogram_plot.h"
#include "ui/views/plot/pr_plot.h"
#include "ui/views/plot/timeline_plot.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

ScoresPanel::ScoresPanel(Inspector& inspector) : Panel("Scores") {
    auto* content = new QWidget;
    auto* row = new QHBoxLayout(content);
    row->setContentsMargins({});
    row->setSpacing(0);
    row->addWidget(new PrPlot(inspector), 3);
    row->addWidget(new HistogramPlot(inspector), 3);
    row->addWidget(new TimelinePlot(inspector), 4);
    set_content(content);

    auto* protocol = new ElidedLabel("muted");
    add_control(protocol, 1);
    const Session* session = &inspector.session();
    connect(session, &Session::result_changed, this, [=] {
        const Result* result = session->result();
        const Study& study = *session->study();
        protocol->set_text(
            result == nullptr ? QString()
                              : qformat("{}{} in {}; {}", study.is_simulated() ? "Simulated. " : "",
                                        counted(result->metrics.revisits, "revisit"),
                                        counted(result->metrics.keyframes, "keyframe"),
                                        describe_protocol(result->setup.values, study.has_map())));
    });
}

}  // namespace loopscope::ui
