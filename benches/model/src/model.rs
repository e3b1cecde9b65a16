//! A model of Llama's architecture, on the processor.

use candle_core::{DType, Device, Tensor};
use candle_nn::VarBuilder;
use candle_transformers::generation::LogitsProcessor;
use candle_transformers::models::llama::{Cache, Config, Llama, LlamaConfig};
use tokenizers::Tokenizer;

use crate::Result;

const SEED: u64 = 1;
const TEMPERATURE: f64 = 0.7;

pub struct Model {
    tokenizer: Tokenizer,
    config: Config,
    network: Llama,
    sampler: LogitsProcessor,
}

/// What the model has read, and what it expects next.
#[derive(Clone)]
pub struct Context {
    cache: Cache,
    tokens: usize,
    pub logits: Vec<f32>,
}

impl Model {
    pub fn load(tokenizer: &str, config: &str, weights: &str) -> Result<Self> {
        let config = serde_json::from_slice::<LlamaConfig>(&std::fs::read(config)?)?.into_config(false);
        let weights = VarBuilder::from_buffered_safetensors(std::fs::read(weights)?, DType::F32, &Device::Cpu)?;
        Ok(Self {
            tokenizer: Tokenizer::from_file(tokenizer)?,
            network: Llama::load(weights, &config)?,
            config,
            sampler: LogitsProcessor::new(SEED, Some(TEMPERATURE), None),
        })
    }

    pub fn read(&self, prompt: &str) -> Result<Context> {
        let cache = Cache::new(true, DType::F32, &self.config, &Device::Cpu)?;
        let mut context = Context { cache, tokens: 0, logits: Vec::new() };
        self.advance(&mut context, self.tokenizer.encode(prompt, false)?.get_ids())?;
        Ok(context)
    }

    pub fn advance(&self, context: &mut Context, tokens: &[u32]) -> Result<()> {
        let input = Tensor::new(tokens, &Device::Cpu)?.unsqueeze(0)?;
        context.logits = self.network.forward(&input, context.tokens, &mut context.cache)?.squeeze(0)?.to_vec1()?;
        context.tokens += tokens.len();
        Ok(())
    }

    pub fn draw(&mut self, context: &Context) -> Result<u32> {
        Ok(self.sampler.sample(&Tensor::new(context.logits.as_slice(), &Device::Cpu)?)?)
    }
}
