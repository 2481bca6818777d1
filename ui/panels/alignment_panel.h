#pragma once

#include "ui/views/cloud/cloud_view.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

class AlignmentPanel : public Panel {
    Q_OBJECT

public:
    explicit AlignmentPanel(Inspector& inspector)
        : Panel("Alignment"), view_(new CloudView(inspector)) {
        set_content(view_);
    }

    CloudView& view() const { return *view_; }

private:
    CloudView* view_;
};

}  // namespace loopscope::ui
