#pragma once

#include <optional>
#include <vector>

#include "core/check/findings.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// The data check of the open drive, which runs in the background after opening.
class Checker : public QObject {
    Q_OBJECT

public:
    explicit Checker(Session& session);

    /// There are none until the check is done.
    std::vector<Finding> findings() const;
    bool is_busy() const { return runner_.is_busy(); }

    void apply(const Fix& fix);

signals:
    void changed();

private:
    void start();

    Session& session_;
    std::optional<DriveSurvey> survey_;
    JobRunner runner_{Worker::Priority::low};
};

}  // namespace loopscope::ui
