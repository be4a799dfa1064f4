-- They are counted for every scrape of the metrics.
CREATE INDEX failed_deliveries ON deliveries (position) WHERE status = 'failed';
