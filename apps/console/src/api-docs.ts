import 'swagger-ui-dist/swagger-ui.css';
import SwaggerUI from 'swagger-ui-dist/swagger-ui-es-bundle.js';

// With a validator, the page would send its address to another host.
SwaggerUI({ dom_id: '#root', url: 'openapi.json', validatorUrl: null });
