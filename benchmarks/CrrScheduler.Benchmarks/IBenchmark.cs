using System.CommandLine;

namespace CrrScheduler.Benchmarks;

/// <summary>A measurement of the whole product, chosen by name. Every class that implements this is found by itself.</summary>
internal interface IBenchmark
{
    string Name { get; }

    /// <summary>What it takes besides a size.</summary>
    IEnumerable<Option> Options => [];

    /// <summary>The command line that holds those options, given before the run.</summary>
    ParseResult Call
    {
        set { }
    }

    /// <summary>Prints its figures.</summary>
    /// <param name="size">How many samples or participants, in place of the number that the docs use.</param>
    /// <returns>Whether they meet its target.</returns>
    Task<bool> RunAsync(int? size);
}
