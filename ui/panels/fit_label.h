#pragma once

#include <QStyle>

#include "ui/session/hand_alignment.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

/// Says how well the pair fits under the user's pose, in the alert colour if that is doubtful.
class FitLabel : public ElidedLabel {
public:
    FitLabel() {
        setObjectName("fit");
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    }

    void show_fit(const HandAlignment& hand, const QString& heading = {}) {
        const HandAlignment::Summary summary = hand.summary();
        set_text(heading + summary.text);
        const QString role = summary.is_doubtful ? "alert" : "";
        if (property("role") == role) return;
        setProperty("role", role);
        style()->unpolish(this);
        style()->polish(this);
    }
};

}  // namespace loopscope::ui
