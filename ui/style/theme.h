#pragma once

#include <QColor>
#include <QFont>
#include <QIcon>
#include <cmath>

namespace loopscope::ui {

/// The data colours are Okabe and Ito's, which people with colour blindness can tell apart.
struct Theme {
    bool is_dark;
    QColor window, panel, raised, border, text, muted, accent, selected;
    QColor true_loop, false_loop, missed, query, match;
    bool is_paper =
        false;  // A figure is being drawn, in true shapes and with no aids to the mouse.
};

/// While this lives, theme() is that of a figure on white paper.
class PaperTheme {
public:
    PaperTheme();
    ~PaperTheme();
    PaperTheme(const PaperTheme&) = delete;
    PaperTheme& operator=(const PaperTheme&) = delete;

private:
    const Theme* before_;
};

const Theme& theme();

/// Restyles the whole application. Widgets that keep colours get a QEvent::PaletteChange.
void apply_theme(bool dark);

/// An icon of resources/icons, drawn in the text colour of whichever theme is on.
QIcon icon(const QString& name);

/// The font of ticks, legends and other text inside views.
QFont small_font();

/// How much larger than usual the widget's text is, as in a presentation.
double text_scale(const QWidget& widget);
QFont small_font(const QWidget& widget);

inline QColor mixed(const QColor& a, const QColor& b, float share) {
    return QColor::fromRgbF(std::lerp(a.redF(), b.redF(), share),
                            std::lerp(a.greenF(), b.greenF(), share),
                            std::lerp(a.blueF(), b.blueF(), share));
}

inline QColor faded(QColor colour, float opacity) {
    colour.setAlphaF(opacity);
    return colour;
}

}  // namespace loopscope::ui
