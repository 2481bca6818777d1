#pragma once

#include <QGridLayout>

#include "ui/session/compare_session.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

/// A small trajectory for each contender.
class MapsPanel : public Panel {
    Q_OBJECT

public:
    explicit MapsPanel(CompareSession& comparison);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fill();
    void arrange();

    CompareSession& comparison_;
    QGridLayout* grid_;
    std::vector<QWidget*> maps_;
    double aspect_ = 1;  // of the drive
};

}  // namespace loopscope::ui
