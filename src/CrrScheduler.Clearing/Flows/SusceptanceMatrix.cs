using System.Collections.Concurrent;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace CrrScheduler.Clearing.Flows;

/// <summary>Turns bus injections into angles, with bus 0 as the reference. LU, since reactances can be negative.</summary>
internal sealed class SusceptanceMatrix
{
    /// <summary>
    /// Takes the diagonal pivot unless it is this much smaller than the column's best, which keeps the factors sparse.
    /// </summary>
    private const double PivotTolerance = 0.1;

    private readonly CompressedColumnStorage<double>? matrix;

    /// <summary>A factorisation has scratch space of its own, so each thread borrows one.</summary>
    private readonly ConcurrentQueue<SparseLU> idle = new();

    public SusceptanceMatrix(int buses, int[] from, int[] to, double[] susceptance)
    {
        if (buses < 2)
            return;
        var entries = new CoordinateStorage<double>(buses - 1, buses - 1, 4 * from.Length);
        for (var branch = 0; branch < from.Length; branch++)
        {
            var a = from[branch] - 1;
            var b = to[branch] - 1;
            Add(a, a, susceptance[branch]);
            Add(b, b, susceptance[branch]);
            Add(a, b, -susceptance[branch]);
            Add(b, a, -susceptance[branch]);
        }

        matrix = SparseMatrix.OfIndexed(entries);
        idle.Enqueue(Factor(matrix));

        void Add(int row, int column, double value)
        {
            if (row >= 0 && column >= 0)
                entries.At(row, column, value);
        }
    }

    /// <summary>Overwrites the injections with their angles.</summary>
    public void Solve(Span<double> byBus)
    {
        if (matrix is not null)
        {
            var factors = idle.TryDequeue(out var spare) ? spare : Factor(matrix);
            factors.Solve(byBus[1..], byBus[1..]);
            idle.Enqueue(factors);
        }

        byBus[0] = 0;
    }

    private static SparseLU Factor(CompressedColumnStorage<double> matrix)
    {
        try
        {
            return SparseLU.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA, PivotTolerance);
        }
        catch (Exception failure) when (failure.GetType() == typeof(Exception))
        {
            // CSparse reports a singular matrix with the base exception type.
            throw new ClearingFailedException(
                "The network has no DC flow solution: its reactances cancel out.",
                failure
            );
        }
    }
}
