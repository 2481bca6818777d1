#include "ui/panels/compare/matrix_panel.h"

#include "ui/views/image/matrix_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

MatrixPanel::MatrixPanel(CompareSession& comparison) : Panel("Distance matrix") {
    auto* view = new MatrixView;
    set_content(view);
    QToolButton* marks =
        make_toggle("Revisits", "Outline the pairs that are true revisits under the protocol");
    marks->setChecked(true);
    add_control(marks);
    connect(marks, &QToolButton::toggled, view, &MatrixView::set_revisits_marked);
    connect(view, &AxesView::readout, &comparison, &CompareSession::readout);
    connect(view, &MatrixView::pair_clicked, this, [&comparison](int query, int match) {
        emit comparison.inspection_wanted(comparison.focus(), {query, match});
    });
    connect(&comparison, &CompareSession::changed, this, [this, view, &comparison] {
        const CompareSession::Entry& entry = comparison.entries()[comparison.focus()];
        const auto matrix = comparison.matrix();
        if (matrix) view->show_matrix(matrix, entry.label);
        set_notice(matrix ? QString()
                   : entry.failure.isEmpty() && (entry.shown || entry.result)
                       ? "The matrix of " + entry.label + " comes once the contenders have run."
                       : entry.label + " has no result. Select another contender.");
    });
}

}  // namespace loopscope::ui
