#include "ui/opening/preview_row.h"

#include <QBoxLayout>

#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/trajectory/map_painter.h"

namespace loopscope::ui {
namespace {

/// The trajectory from above, with the shown scan's place and x axis.
class RouteView : public QWidget {
public:
    explicit RouteView(const DrivePreview& preview) : preview_(preview) {
        setObjectName("route");
        setMinimumSize(180, 160);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), theme().panel);
        const auto& drive = preview_.drive();
        painter.setPen(theme().muted);
        if (!drive || !drive->has_trajectory()) {
            painter.drawText(rect().adjusted(10, 0, -10, 0), Qt::AlignCenter | Qt::TextWordWrap,
                             drive && drive->wants_scan_odometry()
                                 ? "No trajectory. It will be estimated from the scans."
                                 : "No trajectory");
            return;
        }
        const std::vector<Pose> path = drive->path();
        painter.setPen(theme().text);
        painter.drawText(
            10, 16,
            qformat("{}, {} m", drive->ground_truth.empty() ? "Odometry" : "Trajectory",
                    with_commas(std::lround(path_length_m(path)))));
        std::vector<Eigen::Vector3d> places;
        for (const Pose& pose : path) places.emplace_back(pose.translation());
        MapCamera camera;
        camera.fit(places, QRectF(rect()).adjusted(20, 36, -20, -34));
        const DriveMap none;
        MapPainter layers(painter, none, camera);
        painter.setRenderHint(QPainter::Antialiasing);
        layers.polyline(places, QPen(theme().muted, 1.4));
        if (const auto& scan = preview_.scan())
            layers.arrow(path[scan->number], 0, 11, Qt::NoPen, theme().query);
        layers.scale_bar({10, height() - 10.0});
    }

private:
    const DrivePreview& preview_;
};

}  // namespace

PreviewRow::PreviewRow(DrivePreview& preview)
    : preview_(preview),
      failure_(make_label()),
      route_(new RouteView(preview)),
      slider_(new QSlider(Qt::Horizontal)),
      caption_(make_label({}, "muted")) {
    failure_->setWordWrap(true);
    failure_->setAlignment(Qt::AlignCenter);
    slider_->setObjectName("previewScan");
    caption_->setMinimumWidth(250);
    auto* pictures = new QHBoxLayout;
    for (ImageView* view : views_) {
        view->set_colour_bar_shown(false);
        pictures->addWidget(view, 1);
    }
    pictures->addWidget(failure_, 2);
    pictures->addWidget(route_, 1);
    auto* picker = new QHBoxLayout;
    picker->addWidget(caption_);
    picker->addWidget(slider_, 1);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addLayout(pictures, 1);
    column->addLayout(picker);

    connect(slider_, &QSlider::valueChanged, &preview, &DrivePreview::show_scan);
    connect(&preview, &DrivePreview::drive_changed, this, &PreviewRow::refresh);
    connect(&preview, &DrivePreview::scan_changed, this, &PreviewRow::refresh);
}

void PreviewRow::refresh() {
    const auto& scan = preview_.scan();
    const bool has_views = scan && !scan->views.empty();
    failure_->setVisible(!has_views);
    failure_->setText(scan ? scan->failure : "Reading…");
    for (std::size_t i = 0; i < views_.size(); ++i) {
        views_[i]->setVisible(has_views);
        if (has_views)
            views_[i]->show_image(scan->views[i],
                                  {0, std::max(scan->views[i].pixels.maxCoeff(), 1e-6F)},
                                  qt(scan->views[i].name));
    }
    route_->update();
    if (!scan) return;
    const std::size_t scans = preview_.drive()->scans.size();
    caption_->setText(qformat("Scan {} of {}{}", scan->number, with_commas(scans),
                              has_views ? ": " + counted(scan->points, "point") : ""));
    const QSignalBlocker quiet(slider_);
    slider_->setRange(0, static_cast<int>(scans) - 1);
    if (!slider_->isSliderDown()) slider_->setValue(static_cast<int>(scan->number));
}

}  // namespace loopscope::ui
