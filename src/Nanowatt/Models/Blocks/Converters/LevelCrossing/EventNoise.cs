using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

/// <summary>Standard normal draws, taken one by one as events come and made in batches.</summary>
internal sealed class EventNoise(NoiseStream stream)
{
    private const int Batch = 256;

    private readonly double[] draws = new double[Batch];
    private long drawn;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next()
    {
        int index = (int)(drawn % Batch);
        if (index == 0)
        {
            Array.Clear(draws);
            stream.AddNormal(drawn, 1, draws);
        }

        drawn++;
        return draws[index];
    }
}
