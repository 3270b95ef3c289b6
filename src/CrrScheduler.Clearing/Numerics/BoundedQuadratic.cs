using System.Runtime.CompilerServices;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>
/// Finds the step d that minimises g·d + d·H d / 2 and keeps y + d ≥ 0. Sweeps over one coordinate at a time guess which
/// bounds hold, and a Cholesky factor then solves for the other coordinates. Every move lowers the objective.
/// </summary>
internal sealed class BoundedQuadratic
{
    private const int Sweeps = 3;

    /// <summary>A second pass frees what the first held wrongly. Newton's next step does the rest.</summary>
    private const int MostPasses = 2;

    private readonly Cholesky cholesky = new();

    /// <param name="tolerance">A coordinate at its bound is left there unless its gradient is below minus this.</param>
    [MethodImpl(Simd.Optimized)]
    public double[] Minimise(SymmetricMatrix h, double[] g, double[] y, double tolerance)
    {
        var step = new double[y.Length];
        double[] gradient = [.. g];
        for (var pass = 0; pass < MostPasses; pass++)
        {
            for (var sweep = 0; sweep < Sweeps; sweep++)
                Sweep(h, y, step, gradient);
            SolveFree(h, y, step, gradient);

            var isOptimal = true;
            for (var i = 0; i < y.Length; i++)
            {
                gradient[i] = g[i] + Vectors.Dot(h.Row(i), step);
                isOptimal &= y[i] + step[i] > 0 || gradient[i] >= -tolerance;
            }

            if (isOptimal)
                break;
        }

        return step;
    }

    [MethodImpl(Simd.Optimized)]
    private static void Sweep(SymmetricMatrix h, double[] y, double[] step, double[] gradient)
    {
        for (var i = 0; i < y.Length; i++)
        {
            var row = h.Row(i);
            var best = Math.Max(step[i] - gradient[i] / row[i], -y[i]);
            if (best != step[i])
                Vectors.AddScaled(row, best - step[i], gradient);
            step[i] = best;
        }
    }

    /// <summary>
    /// Walks toward the minimum over the coordinates that are off their bounds, and holds each that reaches its bound on the
    /// way. Where H = L Lᵀ, holding coordinate k means keeping Lᵀ d orthogonal to L⁻¹ eₖ, which needs no new factor.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    private void SolveFree(SymmetricMatrix h, double[] y, double[] step, double[] gradient)
    {
        var free = Free(y, step);
        cholesky.Factor(h, free);
        var rest = new double[cholesky.Length];
        for (var k = 0; k < free.Length; k++)
            rest[k] = -gradient[free[k]];
        cholesky.SolveLower(rest);

        var isHeld = new bool[free.Length];
        var move = new double[rest.Length];
        List<double[]> normals = [];
        while (true)
        {
            rest.CopyTo(move, 0);
            cholesky.SolveUpper(move);
            var length = 1.0;
            var blocking = -1;
            for (var k = 0; k < free.Length; k++)
            {
                var left = y[free[k]] + step[free[k]];
                if (!isHeld[k] && left + length * move[k] < 0)
                {
                    length = left / -move[k];
                    blocking = k;
                }
            }

            for (var k = 0; k < free.Length; k++)
            {
                if (!isHeld[k])
                    step[free[k]] = Math.Max(step[free[k]] + length * move[k], -y[free[k]]);
            }

            if (blocking < 0)
                return;
            isHeld[blocking] = true;
            step[free[blocking]] = -y[free[blocking]];
            var normal = Normal(blocking, normals);
            normals.Add(normal);
            Vectors.Scale(rest, 1 - length);
            Vectors.AddScaled(normal, -Vectors.Dot(normal, rest), rest);
        }
    }

    /// <summary>The smallest come last, where holding them is cheapest.</summary>
    private static int[] Free(double[] y, double[] step)
    {
        int[] free = [.. Enumerable.Range(0, y.Length).Where(i => y[i] + step[i] > 0)];
        return [.. free.OrderByDescending(i => y[i])];
    }

    /// <summary>L⁻¹ eₖ, made orthogonal to the earlier ones and of length 1.</summary>
    [MethodImpl(Simd.Optimized)]
    private double[] Normal(int k, List<double[]> earlier)
    {
        var normal = new double[cholesky.Length];
        normal[k] = 1;
        cholesky.SolveLower(normal, k);
        var square = Vectors.Dot(normal, normal);

        // Where most of it cancels, what is left is not yet orthogonal.
        for (var before = double.PositiveInfinity; square < before / 100; square = Vectors.Dot(normal, normal))
        {
            before = square;
            foreach (var other in earlier)
                Vectors.AddScaled(other, -Vectors.Dot(other, normal), normal);
        }

        Vectors.Scale(normal, square > 0 ? 1 / Math.Sqrt(square) : 0);
        return normal;
    }
}
