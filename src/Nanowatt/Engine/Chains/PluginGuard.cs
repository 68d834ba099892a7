using System.Numerics.Tensors;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Chains;

/// <summary>Holds a user's block to the contract, so that its faults are named and spoil nothing below it.</summary>
internal sealed class PluginGuard : Block
{
    private readonly BlockContext context;
    private readonly Block block;
    private readonly DataMeter? data;

    public PluginGuard(BlockParameters parameters, BlockContext context)
    {
        this.context = context;
        block = Guarded(() => parameters.Build(context));
        Output = Guarded(() => block.Output);
        bool makesData = Output.BitsPerSample > 0 && !ReferenceEquals(Output, context.Input);
        data = makesData ? context.Data() : null;
    }

    public override SignalInfo Output { get; }

    public override Chunk Process(Chunk input)
    {
        var output = Guarded(() => block.Process(input));
        if (output?.Info != Output)
        {
            throw context.Error("it returned a chunk that is not of its Output. Make it with new Chunk(Output).");
        }

        for (int row = 0; row < output.Rows; row++)
        {
            if (output.Length > 0 && !TensorPrimitives.IsFiniteAll<double>(output[row]))
            {
                throw context.Error("it put out NaN or an infinity. Check its arithmetic for these settings.");
            }
        }

        return data?.Count(output) ?? output;
    }

    public override IEnumerable<Finding> Findings() => Guarded(() => block.Findings().ToList());

    private T Guarded<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (NanowattException or OperationCanceledException))
        {
            string method = $"{error.TargetSite?.DeclaringType?.Name}.{error.TargetSite?.Name}";
            string cause = $"its plug-in threw {error.GetType().Name} in {method}: {error.Message}";
            throw new NanowattException($"block '{context.Name}'", cause, error);
        }
    }
}
