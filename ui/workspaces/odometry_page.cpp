#include "ui/workspaces/odometry_page.h"

#include <QBoxLayout>
#include <QPushButton>

#include "ui/style/text.h"
#include "ui/style/theme.h"
#include "ui/views/trajectory/map_painter.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {
namespace {

class GrowingPathView : public QWidget {
public:
    explicit GrowingPathView(const Session& session) : session_(session) {}

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), theme().panel);
        std::vector<Eigen::Vector3d> places;
        for (const auto& [x, y] : session_.progress().path) places.emplace_back(x, y, 0);
        if (places.empty()) return;
        // The first few steps would otherwise fill the view.
        std::vector<Eigen::Vector3d> in_view = places;
        in_view.insert(in_view.end(), {{-10, -10, 0}, {10, 10, 0}});
        MapCamera camera;
        camera.fit(in_view, QRectF(rect()).adjusted(40, 40, -40, -40));
        const DriveMap none;
        MapPainter layers(painter, none, camera);
        painter.setRenderHint(QPainter::Antialiasing);
        layers.polyline(places, QPen(theme().accent, 2));
        painter.setPen(Qt::NoPen);
        painter.setBrush(theme().query);
        painter.drawEllipse(camera.project(places.back()), 5, 5);
        layers.scale_bar({14, height() - 14.0});
    }

private:
    const Session& session_;
};

}  // namespace

OdometryPage::OdometryPage(Session& session) {
    QLabel* activity = make_label({}, "headline");
    auto* cancel = new QPushButton("Cancel");
    cancel->setObjectName("cancelOdometry");
    auto* view = new GrowingPathView(session);
    auto* row = new QHBoxLayout;
    row->addWidget(activity, 1);
    row->addWidget(cancel);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(24, 18, 24, 18);
    column->addLayout(row);
    column->addWidget(make_label(
        "Each scan is registered to those before it. The path drifts until loops correct it.",
        "muted"));
    column->addWidget(view, 1);
    connect(cancel, &QPushButton::clicked, &session, &Session::cancel);
    connect(&session, &Session::activity_changed, this, [=, &session] {
        activity->setText(qt(session.progress().text()));
        view->update();
    });
}

}  // namespace loopscope::ui
