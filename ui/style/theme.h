#pragma once

#include <QColor>
#include <QFont>
#include <QIcon>

namespace loopscope::ui {

/// The data colours are Okabe and Ito's, which people with colour blindness can tell apart.
struct Theme {
    bool is_dark;
    QColor window, panel, raised, border, text, muted, accent, selected;
    QColor true_loop, false_loop, missed, query, match;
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

inline QColor faded(QColor colour, float opacity) {
    colour.setAlphaF(opacity);
    return colour;
}

}  // namespace loopscope::ui
