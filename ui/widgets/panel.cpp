#include "ui/widgets/panel.h"

#include <QEvent>
#include <QGridLayout>
#include <QPainter>

#include "ui/style/theme.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/figure_dialog.h"
#include "ui/widgets/saving.h"

namespace loopscope::ui {

constexpr int kDimDelayMs = 150;

class Panel::Veil : public QWidget {
public:
    QString notice;
    bool dimmed = false;

    void refresh() {
        setAttribute(Qt::WA_TransparentForMouseEvents, notice.isEmpty());
        setVisible(dimmed || !notice.isEmpty());
        raise();
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), faded(theme().panel, notice.isEmpty() ? 0.55F : 1.0F));
        painter.setPen(theme().muted);
        painter.drawText(rect().adjusted(20, 8, -20, -8), Qt::AlignCenter | Qt::TextWordWrap,
                         notice);
    }
};

Panel::Panel(const QString& title)
    : QDockWidget(title),
      controls_(new QHBoxLayout),
      body_(new QFrame),
      restore_(make_toggle("Show all panels", "Bring the other panels back (Ctrl+M)")),
      veil_(new Veil) {
    setObjectName(title);
    auto* save = make_icon_button("export", "Export this panel as a figure, or else as PNG");
    save->setObjectName("exportPanel");
    connect(save, &QToolButton::clicked, this, [this, title] {
        if (notice().isEmpty() && !figure_views_in(*this).empty()) return ask_for_figure(*this);
        save_with_dialog(this, title.toLower() + ".png",
                         [&](const auto& file) { save_png(*body_, file); });
    });
    auto* hide = make_icon_button("close", "Hide this panel; the View menu brings it back");
    hide->setObjectName("hidePanel");
    connect(hide, &QToolButton::clicked, this, &QWidget::close);

    auto* bar = new QFrame;
    bar->setObjectName("panelTitle");
    auto* row = new QHBoxLayout(bar);
    row->setContentsMargins(9, 2, 3, 3);
    row->setSpacing(0);
    QLabel* heading = make_label(title, "heading");
    heading->setToolTip(
        "Double-click to maximise this panel, or to bring the others back (Ctrl+M)");
    row->addWidget(heading);
    row->addSpacing(10);
    controls_->setSpacing(2);
    controls_->addStretch();
    row->addLayout(controls_, 1);
    restore_->setCheckable(false);
    connect(restore_, &QToolButton::clicked, this, &Panel::maximising_wanted);
    row->addWidget(restore_);
    restore_->hide();
    row->addWidget(save);
    row->addWidget(hide);
    setTitleBarWidget(bar);
    bar->installEventFilter(this);
    setFocusPolicy(Qt::ClickFocus);  // Keys such as F1 act on the panel that was clicked last.

    body_->setObjectName("panelBody");
    auto* layers = new QGridLayout(body_);
    layers->setContentsMargins({});
    layers->addWidget(veil_, 0, 0);
    setWidget(body_);
    veil_->refresh();

    dim_delay_.setSingleShot(true);
    dim_delay_.setInterval(kDimDelayMs);
    connect(&dim_delay_, &QTimer::timeout, this, [this] {
        veil_->dimmed = true;
        veil_->refresh();
    });
}

bool Panel::eventFilter(QObject* /*title_bar*/, QEvent* event) {
    // A floating panel is docked again by a double-click, as Qt does it.
    if (event->type() != QEvent::MouseButtonDblClick || isFloating()) return false;
    emit maximising_wanted();
    event->accept();
    return true;
}

void Panel::closeEvent(QCloseEvent* event) {
    QDockWidget::closeEvent(event);
    emit closed();
}

void Panel::show_maximised(bool maximised) {
    restore_->setVisible(maximised);
}

void Panel::make_permanent() {
    setFeatures(NoDockWidgetFeatures);
    delete findChild<QWidget*>("hidePanel");
}

void Panel::set_content(QWidget* content) {
    static_cast<QGridLayout*>(body_->layout())->addWidget(content, 0, 0);
    veil_->refresh();
}

void Panel::add_control(QWidget* control, int stretch) {
    controls_->insertWidget(controls_->count() - 1, control, stretch);
}

void Panel::set_notice(const QString& text) {
    if (std::exchange(veil_->notice, text) != text) veil_->refresh();
}

const QString& Panel::notice() const {
    return veil_->notice;
}

void Panel::set_stale(bool stale) {
    if (stale) {
        if (!dim_delay_.isActive() && !veil_->dimmed) dim_delay_.start();
        return;
    }
    dim_delay_.stop();
    if (std::exchange(veil_->dimmed, false)) veil_->refresh();
}

bool Panel::is_dimmed() const {
    return veil_->dimmed;
}

}  // namespace loopscope::ui
