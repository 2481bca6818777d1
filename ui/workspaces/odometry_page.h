#pragma once

#include <QWidget>

#include "ui/session/session.h"

namespace loopscope::ui {

/// Shows the path growing while a drive's odometry is estimated from its scans.
class OdometryPage : public QWidget {
    Q_OBJECT

public:
    explicit OdometryPage(Session& session);
};

}  // namespace loopscope::ui
