#include "ui/panels/compare/matrix_panel.h"

#include "ui/views/image/matrix_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

MatrixPanel::MatrixPanel(Contest& contest) : Panel("Distance matrix") {
    auto* view = new MatrixView;
    set_content(view);
    QToolButton* marks =
        make_toggle("Revisits", "Outline the pairs that are true revisits under the protocol");
    marks->setChecked(true);
    add_control(marks);
    connect(marks, &QToolButton::toggled, view, &MatrixView::set_revisits_marked);
    connect(view, &AxesView::readout, &contest, &Contest::readout);
    connect(view, &MatrixView::pair_clicked, this, [&contest](int query, int match) {
        emit contest.inspection_wanted(contest.focus(), {query, match});
    });
    connect(&contest, &Contest::changed, this, [this, view, &contest] {
        const Contest::Entry& entry = contest.entries()[contest.focus()];
        const auto matrix = contest.matrix();
        if (matrix) view->show_matrix(matrix, entry.label);
        set_notice(matrix ? QString()
                   : entry.failure.isEmpty() && (entry.shown || entry.result)
                       ? "The matrix of " + entry.label + " comes once the contenders have run."
                       : entry.label + " has no result. Select another contender.");
    });
}

}  // namespace loopscope::ui
