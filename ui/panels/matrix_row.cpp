#include "ui/panels/matrix_row.h"

#include <QHBoxLayout>

#include "ui/style/text.h"
#include "ui/views/image/matrix_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

MatrixRow::MatrixRow(Inspector& inspector)
    : inspector_(inspector), notice_(make_label({}, "muted")) {
    setObjectName("Matrices");
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    row->addWidget(notice_, 0, Qt::AlignCenter);
    for (MatrixView*& view : views_) {
        row->addWidget(view = new MatrixView, 1);
        connect(view, &AxesView::readout, &inspector, &Inspector::readout);
        connect(view, &MatrixView::pair_clicked, this, [this](int query, int match) {
            inspector_.select({query, match});
        });
    }
    AxesView::link(views_[0], views_[1]);
    AxesView::link(views_[1], views_[2]);
    AxesView::link(views_[2], views_[0]);
    show_notice("Filling the matrices…");
    connect(&runner_, &JobRunner::failed, this, &MatrixRow::show_notice);
    connect(&inspector.session(), &Session::result_changed, this, &MatrixRow::refresh);
}

void MatrixRow::showEvent(QShowEvent* /*event*/) {
    refresh();
}

void MatrixRow::show_notice(const QString& notice) {
    notice_->setText(notice);
    notice_->setVisible(!notice.isEmpty());
    for (MatrixView* view : views_) view->setVisible(notice.isEmpty());
}

void MatrixRow::refresh() {
    const Session& session = inspector_.session();
    const Result* result = session.result();
    if (!isVisible() || result == nullptr || result->config.part_names().empty()) return;
    const std::string key =
        fmt::format("{} {}", fmt::ptr(session.study().get()), result->config.key(Stage::judge));
    if (std::exchange(key_, key) == key) return;
    runner_.run(
        [study = session.study(), config = result->config](Job& job) {
            return std::make_shared<const DistanceMatrix>(
                study->distance_matrix(config, kMatrixSide, job));
        },
        [this](const std::shared_ptr<const DistanceMatrix>& matrix) {
            for (int part = 0; part < 2; ++part)
                views_[part]->show_matrix(matrix, qt(matrix->parts[part].name), part);
            views_.back()->show_matrix(matrix, "As scored, where the protocol allows");
            show_notice({});
        });
}

}  // namespace loopscope::ui
