using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CrrScheduler.Clearing.Tests;

public class NumericsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(203)]
    public void Solving_recovers_the_vector_that_made_the_right_hand_side(int size)
    {
        var matrix = PositiveDefinite(size);
        var expected = CreateVector.Dense(size, i => Math.Sin(i));
        var cholesky = new Cholesky();
        cholesky.Factor(Symmetric(matrix), [.. Enumerable.Range(0, size)]);
        var values = new double[cholesky.Length];
        (matrix * expected).AsArray().CopyTo(values, 0);

        cholesky.SolveLower(values);
        cholesky.SolveUpper(values);

        Assert.InRange((CreateVector.Dense(values[..size]) - expected).InfinityNorm(), 0, 1e-10);
    }

    /// <summary>The gradient is made so that the expected point meets the conditions of an optimum.</summary>
    [Fact]
    public void A_bounded_step_stops_at_zero_where_the_gradient_pushes_past_it()
    {
        const int Size = 40;
        var matrix = PositiveDefinite(Size);
        var start = CreateVector.Dense(Size, 1.0);
        var expected = CreateVector.Dense(Size, i => i % 3 == 0 ? 0 : 2 + Math.Sin(i));
        var gradient = expected.Map(value => value == 0 ? 5.0 : 0) - matrix * (expected - start);

        var step = new BoundedQuadratic().Minimise(Symmetric(matrix), gradient.AsArray(), start.AsArray(), 1e-9);

        Assert.InRange((start + CreateVector.Dense(step) - expected).InfinityNorm(), 0, 1e-9);
    }

    [Fact]
    public void Wide_and_narrow_vectors_multiply_to_the_same_bits()
    {
        var random = new Random(1);
        var upper = Panel();
        var lower = Panel();
        var right = Panel();
        var wide = new Vector512<double>[Tile.Length];
        var narrow = new Vector512<double>[Tile.Length];

        Tile.MultiplyWide(upper, lower, right, wide);
        Tile.MultiplyNarrow(upper, lower, right, narrow);

        Assert.Equal(wide, narrow);
        Assert.Equal(lower.Zip(right, (a, b) => a[5] * b[2]).Sum(), narrow[Simd.Width + 2][5], 1e-12);

        Vector512<double>[] Panel() =>
            [
                .. Enumerable
                    .Range(0, 37)
                    .Select(_ => Vector512.CreateSequence(random.NextDouble(), random.NextDouble())),
            ];
    }

    private static Matrix<double> PositiveDefinite(int size) =>
        CreateMatrix.Dense(size, size, (i, j) => Math.Pow(0.9, Math.Abs(i - j)) + 1.0 / (1 + i + j));

    private static SymmetricMatrix Symmetric(Matrix<double> values)
    {
        var matrix = new SymmetricMatrix();
        matrix.Resize(values.RowCount);
        foreach (var (i, row) in values.ToRowArrays().Index())
            row.CopyTo(matrix.Row(i));
        return matrix;
    }
}
