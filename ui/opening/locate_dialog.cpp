#include "ui/opening/locate_dialog.h"

#include <QDialogButtonBox>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "ui/style/text.h"
#include "ui/views/trajectory/location_view.h"
#include "ui/widgets/controls.h"

namespace loopscope::ui {

LocateDialog::LocateDialog(const Project& project, QWidget* parent)
    : QDialog(parent),
      answer_(make_label("Looking for the scan…")),
      detail_(make_label({}, "muted")),
      places_(new QListWidget),
      view_(new LocationView) {
    setWindowTitle(qformat("Where is {}?", project.drive.path.filename().string()));
    setAttribute(Qt::WA_DeleteOnClose);
    resize(1000, 660);
    answer_->setObjectName("locateAnswer");
    QFont bold = answer_->font();
    bold.setBold(true);
    answer_->setFont(bold);
    auto* column = new QVBoxLayout(this);
    for (QLabel* label : {answer_, detail_}) {
        label->setWordWrap(true);
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
        column->addWidget(label);
    }
    places_->hide();
    column->addWidget(places_);
    column->addWidget(view_, 1);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    column->addWidget(buttons);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(places_, &QListWidget::currentRowChanged, view_, &LocationView::choose_place);
    connect(&runner_, &JobRunner::changed, this, [this] {
        if (runner_.is_busy()) detail_->setText(qt(runner_.progress().text()));
    });
    connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
        answer_->setText(message);
        detail_->clear();
    });
    runner_.run(
        [project](Job& job) {
            return std::make_shared<const LocatedScan>(locate_scan(project, job));
        },
        [this](const std::shared_ptr<const LocatedScan>& located) {
            // The runner reports once more as it ends.
            disconnect(&runner_, &JobRunner::changed, this, nullptr);
            show_located(located);
        });
}

void LocateDialog::show_located(const std::shared_ptr<const LocatedScan>& located) {
    const Location& location = located->location;
    answer_->setText(location.is_found() ? qt("The scan is at " + location.places[0].text() + ".")
                                         : qt(location.doubt));
    detail_->setText(qt("The map: " + located->map + ". " + join(located->warnings, " ")));
    view_->show_located(located);
    if (location.is_found() || location.places.empty()) return;
    for (const PlaceFit& place : location.places)
        places_->addItem(qformat("{}:  {}", places_->count() + 1, place.text()));
    places_->setFixedHeight(places_->count() * places_->sizeHintForRow(0) + 8);
    places_->setCurrentRow(0);
    places_->show();
}

}  // namespace loopscope::ui
