using CrrScheduler.Clearing.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CrrScheduler.Clearing.Tests;

public class CholeskyTests
{
    /// <summary>The largest is big enough to be shared among threads.</summary>
    [Theory]
    [InlineData(16)]
    [InlineData(80)]
    [InlineData(1120)]
    public void Solving_recovers_the_vector_that_made_the_right_hand_side(int size)
    {
        var matrix = CreateMatrix.Dense(size, size, (i, j) => Math.Pow(0.9, Math.Abs(i - j)) + 1.0 / (1 + i + j));
        var expected = CreateVector.Dense(size, i => Math.Sin(i));
        var values = Simd.For(size);
        (matrix * expected).AsArray().CopyTo(values.Flat());

        var cholesky = new Cholesky(PanelMatrix.OfRows(matrix.ToRowArrays(), size));
        cholesky.Factor();
        cholesky.Solve(values);

        Assert.InRange((CreateVector.Dense(values.Flat().ToArray()) - expected).InfinityNorm(), 0, 1e-10);
    }
}
