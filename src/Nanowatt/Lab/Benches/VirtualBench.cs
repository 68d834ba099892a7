using Nanowatt.Chains;
using Nanowatt.Measurements;

namespace Nanowatt.Benches;

/// <summary>Tests the models of converters and front ends, as a bench tests silicon.</summary>
public static class VirtualBench
{
    /// <summary>The datasheet of one die of a chain.</summary>
    /// <exception cref="NanowattException">The chain has nothing that a bench can test, or the options do not fit it.</exception>
    public static Datasheet Test(Chain chain, BenchOptions? options = null)
    {
        options ??= new BenchOptions();
        return new BenchSession(chain, options).Test(options.Seed);
    }
}
