#pragma once

#include "core/problems/sensing/sensing_problem.hpp"
#include "core/support/random.hpp"

namespace ipmscope {

/// One of the problems of the Sparco collection (van den Berg and others, 2009) that the paper uses.
struct SparcoProblem {
    int number;
    std::string title;
    /// Whether we generate the signal where Sparco has a recording or a photograph.
    bool standIn;
    /// The paper's settings for it.
    double eps;
    int itstart;
    SensingData (*make)(Random& random);
};

const std::vector<SparcoProblem>& sparcoProblems();

}  // namespace ipmscope
