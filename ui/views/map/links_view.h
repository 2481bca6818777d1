#pragma once

#include <QWidget>

#include "core/mapping/session_links.h"

namespace loopscope::ui {

/// The sessions as numbered discs, with a line for the loops between each two.
class LinksView : public QWidget {
    Q_OBJECT

public:
    LinksView() { setMinimumSize(140, 100); }

    void show_links(const SessionLinks& links, std::vector<QColor> colours);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QPointF centre_of(int session) const;

    Eigen::MatrixXi loops_;
    std::vector<QColor> colours_;
};

}  // namespace loopscope::ui
