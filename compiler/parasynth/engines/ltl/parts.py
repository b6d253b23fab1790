def solve_ltl(problem, solve_part, deadline):
    return solve_part(problem, deadline)
