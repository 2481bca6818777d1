#pragma once

#include <map>
#include <string>

#include "core/lab/carry_trial.h"
#include "core/lab/invariance.h"
#include "core/lab/loop_trial.h"

namespace loopscope::lab {

/// The numbers that a lesson may make claims about. Those of the lab's columns start with a., b.
/// and c.
using Figures = std::map<std::string, double>;

void add_figures(const Frame& frame, Figures& figures);
void add_figures(const Invariance& invariance, Figures& figures);
void add_figures(const LoopTrial& trial, Figures& figures);
void add_figures(const CarryTrial& trial, Figures& figures);

/// Computes all that the state's page shows.
Figures figures_of(Lab& lab, const State& state, Job& job);

}  // namespace loopscope::lab
