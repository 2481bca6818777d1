#include "ui/style/theme.h"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QSvgRenderer>
#include <QWidget>
#include <utility>

namespace loopscope::ui {
namespace {

const Theme kDark{.is_dark = true,
                  .window = 0x12151B,
                  .panel = 0x1B1F27,
                  .raised = 0x262B36,
                  .border = 0x353C4A,
                  .text = 0xE3E7EE,
                  .muted = 0x939CAC,
                  .accent = 0x56B4E9,
                  .selected = 0x294560,
                  .true_loop = 0x14BE8F,
                  .false_loop = 0xF2701D,
                  .missed = 0xD98AB6,
                  .query = 0xF5B82E,
                  .match = 0x56B4E9};

const Theme kLight{.is_dark = false,
                   .window = 0xE8EBF0,
                   .panel = 0xFFFFFF,
                   .raised = 0xF3F5F8,
                   .border = 0xCDD3DD,
                   .text = 0x1C222C,
                   .muted = 0x5F6979,
                   .accent = 0x0072B2,
                   .selected = 0xCFE5F5,
                   .true_loop = 0x009E73,
                   .false_loop = 0xD55E00,
                   .missed = 0xB85C92,
                   .query = 0xD48E00,
                   .match = 0x0072B2};

const Theme kPaper = [] {
    Theme paper = kLight;
    paper.text = Qt::black;
    paper.muted = 0x3A414D;
    paper.border = 0xA9B0BC;
    paper.raised = 0xECEEF2;
    paper.is_paper = true;
    return paper;
}();

const Theme* current = &kDark;

QByteArray resource(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

class TintedIcon : public QIconEngine {
public:
    explicit TintedIcon(QByteArray svg) : svg_(std::move(svg)) {}

    QIconEngine* clone() const override { return new TintedIcon(svg_); }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode,
               QIcon::State /*state*/) override {
        const QColor colour = mode == QIcon::Disabled ? theme().border : theme().text;
        QSvgRenderer(QByteArray(svg_).replace("currentColor", colour.name().toLatin1()))
            .render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        return pixmap;
    }

private:
    QByteArray svg_;
};

QPalette palette_of(const Theme& colours) {
    QPalette palette(colours.raised, colours.window);
    for (const auto role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::HighlightedText}) {
        palette.setColor(role, colours.text);
        palette.setColor(QPalette::Disabled, role, faded(colours.muted, 0.6F));
    }
    palette.setColor(QPalette::Base, colours.raised);
    palette.setColor(QPalette::AlternateBase, colours.panel);
    palette.setColor(QPalette::Highlight, colours.selected);
    palette.setColor(QPalette::PlaceholderText, colours.muted);
    palette.setColor(QPalette::Link, colours.accent);
    return palette;
}

QString style_sheet_of(const Theme& colours) {
    QString sheet = QString::fromUtf8(resource(":/style.qss"));
    for (const auto& [name, colour] : {std::pair("@window", colours.window),
                                       {"@panel", colours.panel},
                                       {"@raised", colours.raised},
                                       {"@border", colours.border},
                                       {"@text", colours.text},
                                       {"@muted", colours.muted},
                                       {"@accent", colours.accent},
                                       {"@selected", colours.selected},
                                       {"@alert", colours.false_loop}}) {
        sheet.replace(name, colour.name());
    }
    return sheet;
}

}  // namespace

const Theme& theme() {
    return *current;
}

PaperTheme::PaperTheme() : before_(std::exchange(current, &kPaper)) {}

PaperTheme::~PaperTheme() {
    current = before_;
}

void apply_theme(bool dark) {
    current = dark ? &kDark : &kLight;
    if (qApp->styleSheet().isEmpty()) {
        QApplication::setStyle("Fusion");
        QFont font("Inter");
        font.setPixelSize(12);
        QApplication::setFont(font);
    }
    QApplication::setPalette(palette_of(theme()));
    qApp->setStyleSheet(style_sheet_of(theme()));
}

QIcon icon(const QString& name) {
    return QIcon(new TintedIcon(resource(":/icons/" + name + ".svg")));
}

QFont small_font() {
    QFont font = QApplication::font();
    font.setPixelSize(10);
    return font;
}

double text_scale(const QWidget& widget) {
    return std::max(
        1.0, static_cast<double>(widget.font().pixelSize()) / QApplication::font().pixelSize());
}

QFont small_font(const QWidget& widget) {
    QFont font = small_font();
    font.setPixelSize(qRound(font.pixelSize() * text_scale(widget)));
    return font;
}

}  // namespace loopscope::ui
