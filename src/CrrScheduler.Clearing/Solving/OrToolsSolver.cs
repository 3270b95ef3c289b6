using Google.OrTools.ModelBuilder;
using Google.Protobuf;
using OperationsResearch;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// Solves a program with GLOP, or with PDLP if any segment slopes. Slower than the interior point method, and unrelated to it.
/// </summary>
internal static class OrToolsSolver
{
    /// <summary>The limit counts iterations and not seconds, so that the outcome is the same on every machine.</summary>
    private const string PdlpParameters = """
        num_threads: 1
        termination_criteria {
          iteration_limit: 2000000
          optimality_norm: OPTIMALITY_NORM_L_INF
          simple_optimality_criteria { eps_optimal_absolute: 1e-8 eps_optimal_relative: 1e-11 }
        }
        """;

    /// <returns>Null where no optimum is found.</returns>
    public static ProgramSolution? Solve(SegmentProgram program, CancellationToken cancel)
    {
        var linear = program.Segments.All(segment => segment.IsFlat);
        using var model = Load(Describe(program));
        using var solver = new ModelSolverHelper(linear ? "glop" : "pdlp");
        if (!linear)
            solver.SetSolverSpecificParameters(PdlpParameters);
        using (cancel.Register(() => solver.InterruptSolve()))
            solver.Solve(model);
        cancel.ThrowIfCancellationRequested();
        if (solver.Status() != SolveStatus.OPTIMAL)
            return null;

        double[] mw = [.. program.Segments.Select((segment, i) => Math.Clamp(solver.VariableValue(i), 0, segment.Mw))];
        return new ProgramSolution(
            mw,
            [.. program.Rows.Select((_, row) => Math.Max(-solver.DualValue(row), 0))],
            program.Slack(mw)
        );
    }

    /// <summary>Minimises the value's negative. The rows are over each terminal's net MW, which keeps them short.</summary>
    private static MPModelProto Describe(SegmentProgram program)
    {
        var model = new MPModelProto();
        var squares = new MPQuadraticObjective();
        var terminals = Enumerable.Range(program.Segments.Length, program.Terminals.Count).ToArray();
        var balances = Array.ConvertAll(terminals, variable => new MPConstraintProto
        {
            LowerBound = 0,
            UpperBound = 0,
            VarIndex = { variable },
            Coefficient = { -1 },
        });
        foreach (var (i, segment) in program.Segments.Index())
        {
            model.Variable.Add(
                new MPVariableProto
                {
                    LowerBound = 0,
                    UpperBound = segment.Mw,
                    ObjectiveCoefficient = -segment.Price,
                }
            );
            var from = program.Terminals.From[segment.Path];
            var to = program.Terminals.To[segment.Path];
            if (from != to)
            {
                AddTerm(balances[from], i, 1);
                AddTerm(balances[to], i, -1);
            }

            if (!segment.IsFlat)
            {
                squares.Qvar1Index.Add(i);
                squares.Qvar2Index.Add(i);
                squares.Coefficient.Add(segment.Slope / 2);
            }
        }

        model.Variable.AddRange(terminals.Select(_ => new MPVariableProto()));
        foreach (var (factors, room) in program.Rows.Zip(program.Room))
        {
            var row = new MPConstraintProto { UpperBound = room };
            foreach (var (terminal, factor) in terminals.Zip(factors).Where(term => Math.Abs(term.Second) > 1e-11))
                AddTerm(row, terminal, factor);
            model.Constraint.Add(row);
        }

        model.Constraint.AddRange(balances);
        if (squares.Coefficient.Count > 0)
            model.QuadraticObjective = squares;
        return model;
    }

    private static void AddTerm(MPConstraintProto row, int variable, double coefficient)
    {
        row.VarIndex.Add(variable);
        row.Coefficient.Add(coefficient);
    }

    /// <summary>
    /// From C#, a file is the only way to hand over a quadratic objective. It holds bids, so its folder is private.
    /// </summary>
    private static ModelBuilderHelper Load(MPModelProto description)
    {
        var folder = Directory.CreateTempSubdirectory("crr-program-");
        try
        {
            var file = Path.Combine(folder.FullName, "program.pb");
            File.WriteAllBytes(file, description.ToByteArray());
            var model = new ModelBuilderHelper();
            if (model.ReadModelFromProtoFile(file))
                return model;
            model.Dispose();
            throw new IOException($"OR-Tools could not read {file}.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
