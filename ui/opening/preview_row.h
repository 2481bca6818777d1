#pragma once

#include <QSlider>
#include <array>

#include "ui/session/drive_preview.h"
#include "ui/views/image/image_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

/// One scan from above and from the side, the trajectory, and a slider that picks the scan.
class PreviewRow : public QWidget {
    Q_OBJECT

public:
    explicit PreviewRow(DrivePreview& preview);

private:
    void refresh();

    DrivePreview& preview_;
    std::array<ImageView*, 2> views_ = {new ImageView("scan from above"),
                                        new ImageView("scan from the side")};
    QLabel* failure_;
    QWidget* route_;
    QSlider* slider_;
    QLabel* caption_;
};

}  // namespace loopscope::ui
