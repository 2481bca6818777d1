#pragma once

#include <QWidget>

#include "ui/session/corrector.h"

namespace loopscope::ui {

/// The odometry, the corrected trajectory and the reference, with their errors.
class PathsView : public QWidget {
    Q_OBJECT

public:
    explicit PathsView(const Corrector& corrector);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    const Corrector& corrector_;
};

}  // namespace loopscope::ui
